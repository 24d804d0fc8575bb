schema: schema.graphql
resolvers: resolvers.js
