# The example shop in containers: docker compose -f deploy/compose/compose.yaml up --build
name: sennit-shop

x-sennit: &sennit
  build: ../..
  read_only: true
  tmpfs: /tmp
  # Under /app, the shop's imports of "sennit" and "graphql" find the image's own.
  volumes:
    - ../../examples/shop:/app/examples/shop:ro
    - ../../supergraph.yaml:/app/supergraph.yaml:ro
    - ./gateway.yaml:/etc/sennit/gateway.yaml:ro

services:
  accounts:
    <<: *sennit
    command: serve examples/shop/accounts --host 0.0.0.0 --port 4000
  products:
    <<: *sennit
    command: serve examples/shop/products --host 0.0.0.0 --port 4000
  inventory:
    <<: *sennit
    command: serve examples/shop/inventory --host 0.0.0.0 --port 4000
  reviews:
    <<: *sennit
    command: serve examples/shop/reviews --host 0.0.0.0 --port 4000

  redis:
    image: docker.io/library/redis:7-alpine
    command: redis-server --save "" --maxmemory 128mb

  gateway:
    <<: *sennit
    command: gateway --supergraph supergraph.yaml --config /etc/sennit/gateway.yaml
    ports:
      - 127.0.0.1:4000:4000
      - 127.0.0.1:9090:9090
    environment:
      ADMIN_TOKEN: ${ADMIN_TOKEN:?Set ADMIN_TOKEN to a secret of your choice}
    # The limits in gateway.yaml are made for this.
    mem_limit: 1g
    # Longer than the gateway's shutdown.timeout.
    stop_grace_period: 35s
    depends_on:
      accounts: { condition: service_healthy }
      products: { condition: service_healthy }
      inventory: { condition: service_healthy }
      reviews: { condition: service_healthy }
      redis: { condition: service_started }
