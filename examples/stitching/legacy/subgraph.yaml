schema: schema.graphql
sources:
  stitching:
    legacy:
      module: gateway.ts
      # Only stitching needs these, and it still has them.
      hide: [Query.booksByIsbn, Query.authorsByIds, Book.authorId]
server:
  port: ${env.LEGACY_PORT:-4301}
