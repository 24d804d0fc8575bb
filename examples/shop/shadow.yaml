# The shop as one process that checks a field before it moves. From the repository's root:
#   node dist/cli/main.js gateway --supergraph supergraph.yaml --config examples/shop/shadow.yaml
#   curl http://127.0.0.1:4000/graphql --json '{"query": "{ topProducts { upc leadTime } }"}'
# http://127.0.0.1:9090/console/#/shadows then shows that inventory would promise the shackle later.
subgraphs:
  accounts: { local: ./accounts }
  products: { local: ./products }
  inventory: { local: ./inventory }
  reviews: { local: ./reviews }
admin:
  port: ${env.ADMIN_PORT:-9090}
console: true
metrics: true
override_labels:
  lead-time:
    shadow: 100
    show_values: true
