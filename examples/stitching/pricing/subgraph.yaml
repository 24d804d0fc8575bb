schema: schema.graphql
server:
  port: ${env.PRICING_PORT:-4302}
