import fastify from "fastify";
import mercurius from "mercurius";
import { context, schema } from "./apollo-subgraph.js";

await fastify()
  .register(mercurius, { schema, context, jit: 1 })
  .listen({ host: "127.0.0.1", port: Number(process.argv[2]) });
