# A stitched gateway as one subgraph, and a new subgraph that has taken a field from it. See README.md.
subgraphs:
  legacy:
    routing_url: http://127.0.0.1:${env.LEGACY_PORT:-4301}/graphql
    schema:
      file: legacy/generated/schema.graphql
  pricing:
    routing_url: http://127.0.0.1:${env.PRICING_PORT:-4302}/graphql
    schema:
      file: pricing/generated/schema.graphql
