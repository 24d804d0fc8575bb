import { buildASTSchema, parse } from "graphql";
import { expect, test } from "vitest";
import { pullFolder } from "../../../subgraph-kit/sources/sql/pull/pull-subgraph.js";
import type { Engine } from "../engine.js";
import { project } from "../project.js";

const link = (name: string, a: string, b: string, key = "") => `create table "${name}" (
    "A" integer not null references "${a}" (id) on delete cascade,
    "B" integer not null references "${b}" (id) on delete cascade ${key});
  ${key ? "" : `create unique index "${name}_AB_unique" on "${name}" ("A", "B");`}`;

/** As Prisma makes them: with a unique index, or since its version 6 with a primary key. */
const PRISMA = `
  create table "User" (id integer primary key, "passwordHash" text, "resetToken" text, "tokenCount" integer);
  create table "Post" (id integer primary key, "authorId" integer references "User" (id));
  create table "Tag" (id integer primary key);
  create table "Session" (id integer primary key);
  create table _prisma_migrations (id text primary key);
  ${link("_PostToTag", "Post", "Tag")}
  ${link("_Likes", "Post", "User", ', primary key ("A", "B")')}
  ${link("_Follows", "User", "User")}
  insert into "User" (id) values (1), (2);
  insert into "Post" values (10, 1), (11, 1);
  insert into "Tag" values (20), (21);
  insert into "_PostToTag" values (10, 20), (10, 21), (11, 21);
  insert into "_Likes" values (11, 2);
  insert into "_Follows" values (1, 2);`;

const AWKWARD = 'Says "hi" \\ """ # @key\n\n  and more';
const COMMENTED = {
  PostgreSQL: `create table notes (id integer primary key, body text, price numeric(5, 2), plain text);
    comment on table notes is 'A note.';
    comment on column notes.id is 'Its number, (or so).';
    comment on column notes.body is '${AWKWARD}';
    comment on column notes.price is 'In euros.';`,
  SQLite: `create table notes ( -- A note.
      id integer primary key, -- Its number, (or so).
      /* ${AWKWARD} */
      body text default '-- a, b',
      price numeric(5, 2), -- In euros.
      plain text,
      -- Not a column's.
      unique (plain))`,
};

const typesIn = (sdl: string) => [...sdl.matchAll(/^type (\w+)/gm)].map(([, name]) => name).sort();
const ids = (...values: number[]) => values.map((id) => ({ id }));

export function existing(engine: Engine) {
  async function database(statements: string) {
    const made = await project(engine, "");
    await made.run(statements);
    return { ...made, pull: (limits?: object) => pullFolder(made.folder, limits) };
  }

  test("pull reads Prisma's join tables as relations, which need no DDL and can be written", async () => {
    const { pull, write, plan, serve } = await database(PRISMA);
    const { sdl } = await pull();
    expect(typesIn(sdl)).toEqual(["Post", "PrismaMigration", "Session", "Tag", "User"]);
    write(sdl.replace('@table(name: "Post"', "$&, operations: [LIST, UPDATE]"));
    expect((await plan()).statements).toEqual([]);

    const { data } = await serve();
    const query = `{ tags { posts { id } }
      users { posts { id } likesPosts { id } followsUsers { id } followsUsersReverse { id } } }`;
    expect(await data(query)).toEqual({
      tags: [{ posts: ids(10) }, { posts: ids(10, 11) }],
      users: [
        { posts: ids(10, 11), likesPosts: [], followsUsers: ids(2), followsUsersReverse: [] },
        { posts: [], likesPosts: ids(11), followsUsers: [], followsUsersReverse: ids(1) },
      ],
    });
    expect(
      await data("mutation { updatePost(id: 11, input: { tagIds: [20, 20] }) { tags { id } } }"),
    ).toEqual({
      updatePost: { tags: ids(20) },
    });
  });

  test("pull names the tables and columns that look private, and no others", async () => {
    const { sdl, notes } = await (await database(PRISMA)).pull();
    const named = notes.flatMap((note) => /"(.*)" looks private/.exec(note)?.[1] ?? []);
    expect(named.sort()).toEqual([
      "Session",
      "User.passwordHash",
      "User.resetToken",
      "_prisma_migrations",
    ]);
    expect(sdl).toContain('# The table "_prisma_migrations" looks private');
  });

  test("pull keeps within its limits, and refuses a name that matches nothing", async () => {
    const { pull, write, serve } = await database(PRISMA);
    const { sdl, notes } = await pull({ table: ["Post", "T*"] });
    expect(typesIn(sdl)).toEqual(["Post", "Tag"]);
    expect(notes).toEqual([
      'Left out the relation on "Post.authorId": it leads to a table that is left out.',
    ]);
    write(sdl);
    expect(await (await serve()).data("{ post(id: 11) { authorId tags { id } } }")).toEqual({
      post: { authorId: 1, tags: ids(21) },
    });

    expect(typesIn((await pull({ exclude: ["User", "_prisma*"] })).sdl)).toEqual([
      "Post",
      "Session",
      "Tag",
    ]);
    await expect(pull({ exclude: ["Sesion"] })).rejects.toThrow(
      /--exclude "Sesion" matches no table.*Session/,
    );
    await expect(pull({ schema: ["nowhere"] })).rejects.toThrow("matches no schema");
  });

  test("pull keeps comments as descriptions, whatever they hold", async () => {
    const { pull, write, serve } = await database(COMMENTED[engine.name]);
    write((await pull()).sdl);
    const { _service } = await (await serve()).data("{ _service { sdl } }");
    const note: any = buildASTSchema(parse(_service.sdl), { assumeValidSDL: true }).getType("Note");
    expect([note, ...Object.values<any>(note.getFields())].map((each) => each.description)).toEqual(
      ["A note.", "Its number, (or so).", AWKWARD, "In euros.", undefined],
    );
  });

  if (engine.name !== "PostgreSQL") return;

  test("pull tells schemas apart, and finds a join table in any of them", async () => {
    const { pull, write, serve } = await database(`create schema auth; create schema blog;
      create table auth.users (id integer primary key);
      create table users (id integer primary key);
      alter table users enable row level security;
      set search_path = blog; ${PRISMA}`);
    const { notes } = await pull({ table: ["users"] });
    expect(notes).toEqual([
      expect.stringMatching(/"users" looks private: it has row-level security/),
      expect.stringMatching(/"auth.users" looks private: its schema/),
    ]);
    expect((await pull({ schema: ["public"] })).sdl).not.toMatch(/auth|blog/);
    expect((await pull({ exclude: ["auth.*"] })).sdl).not.toContain('"auth"');

    write((await pull({ schema: ["blog"] })).sdl);
    expect(await (await serve()).data("{ post(id: 10) { tags { id } } }")).toEqual({
      post: { tags: ids(20, 21) },
    });
  });
}
