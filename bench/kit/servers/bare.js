// The least that any server has to do: it parses and prints JSON, and never reads the query.
import { createServer } from "node:http";
import { rowOf } from "./rows.js";

function dataFor({ upc, representations }) {
  if (!representations) {
    const { name, inStock } = rowOf(upc);
    return { product: { name, inStock } };
  }
  const _entities = representations.map(({ upc, weight }) => {
    const { name, inStock, rate } = rowOf(upc);
    return { name, inStock, shippingEstimate: weight * rate };
  });
  return { _entities };
}

createServer((request, response) => {
  const chunks = [];
  request.on("data", (chunk) => chunks.push(chunk));
  request.on("end", () => {
    const { variables } = JSON.parse(Buffer.concat(chunks).toString());
    response.setHeader("content-type", "application/json");
    response.end(JSON.stringify({ data: variables ? dataFor(variables) : {} }));
  });
}).listen(Number(process.argv[2]), "127.0.0.1");
