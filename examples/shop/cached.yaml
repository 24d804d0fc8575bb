# The shop with a cache that mutations keep current. From the repository's root:
#   node dist/cli/main.js gateway --supergraph supergraph.yaml --config examples/shop/cached.yaml
# A new review shows at once, because `addReview` names what it changed. To drop the catalog's entries:
#   curl http://127.0.0.1:9090/cache/invalidate -d '{"tag": "catalog"}'
admin:
  port: 9090
subgraphs:
  accounts: { local: ./accounts }
  products: { local: ./products }
  inventory: { local: ./inventory }
  reviews: { local: ./reviews }
headers:
  request:
    # The example believes this header. Each of its values has its own entries.
    - forward: x-user-id
entity_cache:
  subgraphs:
    # Its root field is cached too, because that has a @cacheTag.
    products: { ttl: 1h }
    reviews: { ttl: 1h }
