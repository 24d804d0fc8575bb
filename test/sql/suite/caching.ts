import { sql } from "kysely";
import { expect, test } from "vitest";
import { tablesOf, transaction } from "../../../subgraph-kit/index.js";
import { startGateway, supergraphOf } from "../../support/graph.js";
import { startSubgraph } from "../../support/subgraph.js";
import type { Engine } from "../engine.js";
import { numbers, served } from "../project.js";

const LIBRARY = `
  type Author @table(operations: [GET, LIST, CREATE, UPDATE, DELETE]) @key(fields: "id") {
    id: Int!
    name: String
    books: [Book!]! @relation(reverse: "author")
    clubs: [Club!]! @relation(through: "members", from: ["author_id"], to: ["club_id"])
  }
  type Book @table(operations: [LIST, CREATE, UPDATE, DELETE]) @key(fields: "id") @key(fields: "isbn") {
    id: Int!
    isbn: String!
    author: Author! @relation(onDelete: CASCADE)
    tags: [Tag!]! @relation(through: "book_tags")
  }
  type Note @table @key(fields: "id") { id: Int! book: Book @relation(onDelete: SET_NULL) }
  type Tag @table(operations: [LIST, DELETE]) @key(fields: "id") {
    id: Int!
    books: [Book!]! @relation(reverse: "tags")
  }
  type Club @table @key(fields: "id") { id: Int! }
  type Member @table(operations: [CREATE]) @key(fields: "id") {
    id: Int!
    author: Author! @relation(onDelete: CASCADE)
    club: Club! @relation
  }
  extend type Mutation { run: Boolean }`;

const SEED = `
  insert into authors (id, name) values (1, 'Ann'), (2, 'Bob');
  insert into books (id, isbn, author_id) values (11, 'a', 1), (12, 'b', 1), (21, 'c', 2);
  insert into notes (id, book_id) values (1, 11), (2, 21);
  insert into tags (id) values (1), (2);
  insert into clubs (id) values (1);
  insert into book_tags (book_id, tag_id) values (11, 1)`;

/** It refers to the library's entities, so that they are fetched by their keys. */
const FRONT = {
  sdl: `
    type Query { someAuthors: [Author] someBooks: [Book] someNotes: [Note] }
    type Author @key(fields: "id", resolvable: false) { id: Int! }
    type Book @key(fields: "isbn", resolvable: false) { isbn: String! }
    type Note @key(fields: "id", resolvable: false) { id: Int! }`,
  resolvers: {
    Query: {
      someAuthors: () => [{ id: 1 }, { id: 2 }],
      someBooks: () => [{ isbn: "a" }, { isbn: "c" }],
      someNotes: () => [{ id: 1 }, { id: 2 }],
    },
  },
};

const READS = [
  "{ authors { name books { isbn } } }",
  "{ author(id: 7) { name } }",
  "{ authors { clubs { id } } }",
  "{ tags { books { id } } }",
  "{ books { tags { id } } }",
  "{ someAuthors { name } }",
  "{ someAuthors { books { id } } }",
  "{ someAuthors { clubs { id } } }",
  "{ someBooks { id } }",
  "{ someNotes { book { id } } }",
];

type Run = (call: { context: unknown; info: any }) => Promise<unknown>;

async function start(engine: Engine, seed = SEED) {
  let work: Run;
  const run = (_root: unknown, _args: unknown, context: unknown, info: unknown) =>
    work({ context, info }).then(() => true);
  const library = await served(engine, LIBRARY, seed, {
    code: { resolvers: { Mutation: { run } } },
  });
  /** What the subgraph tells a gateway of a mutation. */
  const named = async (mutation: string | Run) => {
    if (typeof mutation !== "string") work = mutation;
    const text = `mutation { ${typeof mutation === "string" ? mutation : "run"} }`;
    const { extensions } = await library.ask(text, {}, { "sennit-include-invalidation": "1" });
    const targets: any[] = extensions?.invalidation ?? [];
    return targets.map(({ type, key }) => [type, ...Object.values(key ?? {})].join(" ")).sort();
  };
  return { ...library, named };
}

export function caching(engine: Engine) {
  test("a gateway that caches for an hour answers as one that does not, after every write", async () => {
    const { endpoint, data, watching } = await start(engine);
    const { sdl } = (await data("{ _service { sdl } }"))._service;
    const supergraph = supergraphOf({
      library: { sdl, url: endpoint },
      front: await startSubgraph(FRONT),
    });
    const plain = await startGateway(supergraph);
    const cached = await startGateway(supergraph, {
      entity_cache: { subgraphs: { library: { ttl: "1h", root_fields: true } } },
    });
    const readAll = ({ query }: typeof plain) => Promise.all(READS.map((text) => query(text)));
    let before = await readAll(cached);
    expect((await watching(() => readAll(cached))).statements).toEqual([]);

    for (const mutation of [
      'createAuthor(input: { id: 7, name: "Cy" })',
      'updateAuthor(id: 1, input: { name: "Anne" })',
      'createBook(input: { id: 22, isbn: "d", authorId: 2, tagIds: [2] })',
      "updateBook(id: 11, input: { tagIds: [2] })",
      'updateBook(id: 21, input: { isbn: "z", authorId: 1 })',
      "createMember(input: { id: 1, authorId: 2, clubId: 1 })",
      "deleteTag(id: 2)",
      "deleteAuthor(id: 1)",
    ]) {
      expect(Object.keys(await cached.query(`mutation { ${mutation} { id } }`))).toEqual(["data"]);
      const after = await readAll(cached);
      expect([mutation, after]).toEqual([mutation, await readAll(plain)]);
      expect(after).not.toEqual(before);
      before = after;
    }
  });

  test("a delete names the rows that it cascades to, and only for a gateway", async () => {
    const { named, ask } = await start(engine);
    expect(await named("deleteAuthor(id: 1) { id }")).toEqual([
      "Author 1",
      "Book 11 a",
      "Book 12 b",
      "Note 1",
    ]);
    expect(await ask("mutation { deleteAuthor(id: 2) { id } }")).toEqual({
      data: { deleteAuthor: { id: 2 } },
    });
  });

  test("a large cascade names whole types", async () => {
    const more = `${numbers(300)} insert into books (id, isbn, author_id) select 100 + n, 'n' || n, 1 from numbers`;
    const { named } = await start(engine, `${SEED}; ${more}`);
    const types = await named("deleteAuthor(id: 1) { id }");
    expect(types).toEqual(expect.arrayContaining(["Author 1", "Book", "Note"]));
  });

  test("a transaction names what it commits, and nothing that it rolls back", async () => {
    const { named } = await start(engine);
    const rename = (call: any, id: number) => tablesOf(call).Author!.update({ id }, { name: "X" });
    const failing = (call: any) =>
      transaction(call.context, async (db) => {
        await rename(call, 2);
        await db.deleteFrom("notes").execute();
        throw new Error("No");
      });
    expect(await named(failing)).toEqual([]);
    expect(await named('createBook(input: { id: 5, isbn: "a", authorId: 1 }) { id }')).toEqual([]);
    expect(
      await named((call) =>
        transaction(call.context, async () => {
          await rename(call, 1);
          await failing(call).catch(() => {});
        }),
      ),
    ).toEqual(["Author 1"]);
    expect(await named((call) => rename(call, 1).then(() => failing(call)))).toEqual(["Author 1"]);
  });

  test("a user's own statement names the types of its tables", async () => {
    const { named } = await start(engine);
    const of = (statement: (db: any) => Promise<unknown>) =>
      named(({ context }) => transaction(context, statement));
    expect(await of((db) => db.selectFrom("notes").select("id as update").execute())).toEqual([]);
    expect(await of((db) => db.insertInto("clubs").values({ id: 2 }).execute())).toEqual(["Club"]);
    expect(await of((db) => sql`UPDATE Notes SET book_id = null`.execute(db))).toEqual(["Note"]);
    expect(await of((db) => db.deleteFrom("books").execute())).toEqual(["Book", "Note", "Tag"]);
  });
}
