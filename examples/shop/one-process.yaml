# The shop as one process. From the repository's root:
#   node dist/cli/main.js gateway --supergraph supergraph.yaml --config examples/shop/one-process.yaml
subgraphs:
  accounts: { local: ./accounts }
  products: { local: ./products }
  inventory: { local: ./inventory }
  reviews: { local: ./reviews }
