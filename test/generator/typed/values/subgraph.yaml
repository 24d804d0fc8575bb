context: ./models.js#Session
autobind: ./models.js
generation_only_directives: [column]
scalars:
  Slug: string
  Money: { input: bigint, output: bigint | string }
stubs:
  layout: none
server:
  uploads: true
