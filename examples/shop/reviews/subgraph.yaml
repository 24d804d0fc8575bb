schema: schema.graphql
context: ./context.js#Session
server:
  port: ${env.REVIEWS_PORT:-4104}
  redis:
    url: ${env.REDIS_URL:-}
