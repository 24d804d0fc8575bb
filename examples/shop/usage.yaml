# The shop as one process that records who uses what. From the repository's root:
#   node dist/cli/main.js gateway --supergraph supergraph.yaml --config examples/shop/usage.yaml
# The counts are at http://127.0.0.1:9090/usage and in http://127.0.0.1:9090/console/#/usage.
# docs/usage.md goes on from there to a check.
subgraphs:
  accounts: { local: ./accounts }
  products: { local: ./products }
  inventory: { local: ./inventory }
  reviews: { local: ./reviews }
admin:
  port: ${env.ADMIN_PORT:-9090}
console: true
usage:
  record: true
