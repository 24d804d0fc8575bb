import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

// Vite would pick graphql's ES build for our files while Node gives libraries the CommonJS one,
// and graphql refuses schemas from a second copy of itself.
const graphql = createRequire(import.meta.url).resolve("graphql");

export default defineConfig({
  resolve: { alias: [{ find: /^graphql$/, replacement: graphql }] },
  test: {
    // The default leaves a core free, which on two cores means one file at a time.
    maxWorkers: availableParallelism(),
    // Loading the sources anew for each file takes a third of the run.
    isolate: false,
    // An example imports the built package, which needs no compiling.
    server: { deps: { external: [/\/dist\/(subgraph-kit|libraries)\//] } },
    testTimeout: 60_000,
    hookTimeout: 60_000,
    projects: [
      {
        extends: true,
        test: {
          name: "main",
          include: ["test/**/*.test.ts"],
          exclude: ["test/services/**"],
          // These tests stay on loopback, and reading certificates slows each process that they start.
          env: { NODE_EXTRA_CA_CERTS: "" },
        },
      },
      { extends: true, test: { name: "services", include: ["test/services/**/*.test.ts"] } },
    ],
  },
});
