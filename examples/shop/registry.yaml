# The shop as one process that takes its supergraph from a registry, and reports its usage there.
# Publish the four subgraphs first. Then, from the repository's root, for GraphOS:
#   APOLLO_KEY=… REPORT_TO_APOLLO=true node dist/cli/main.js gateway \
#     --supergraph apollo:shop@current --config examples/shop/registry.yaml
# or for Hive:
#   HIVE_CDN_KEY=… HIVE_TOKEN=… HIVE_TARGET=acme/shop/production node dist/cli/main.js gateway \
#     --supergraph "$HIVE_CDN_ENDPOINT/supergraph" --config examples/shop/registry.yaml
subgraphs:
  accounts: { local: ./accounts }
  products: { local: ./products }
  inventory: { local: ./inventory }
  reviews: { local: ./reviews }
supergraph:
  headers:
    x-hive-cdn-key: ${env.HIVE_CDN_KEY:-}
  # The shop also starts while the registry is down.
  backup: ${env.SUPERGRAPH_BACKUP:-../../node_modules/.cache/shop/supergraph.graphql}
usage:
  apollo: ${env.REPORT_TO_APOLLO:-false}
  hive:
    token: ${env.HIVE_TOKEN:-} # empty is off
    target: ${env.HIVE_TARGET:-acme/shop/production}
    endpoint: ${env.HIVE_USAGE_ENDPOINT:-https://app.graphql-hive.com/usage}
