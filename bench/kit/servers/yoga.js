import { createServer } from "node:http";
import { createYoga } from "graphql-yoga";
import { context, schema } from "./apollo-subgraph.js";

createServer(createYoga({ schema, context })).listen(Number(process.argv[2]), "127.0.0.1");
