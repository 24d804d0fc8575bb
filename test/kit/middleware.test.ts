import { GraphQLError } from "graphql";
import { describe, expect, it, vi } from "vitest";
import { build, EXECUTORS, entities, errorsOf } from "./kit.js";

const DIRECTIVES = `
  directive @role(name: String = "admin") on OBJECT | INTERFACE | FIELD_DEFINITION
  directive @wrap(in: String!) repeatable on FIELD_DEFINITION
  directive @trim on ARGUMENT_DEFINITION | INPUT_FIELD_DEFINITION
  directive @filled on ARGUMENT_DEFINITION | INPUT_FIELD_DEFINITION
  directive @stamp on INPUT_OBJECT`;

const directives = {
  role: ({ args, context }: any, next: any) => {
    if (context.role === args.name) return next();
    throw new GraphQLError(`For ${args.name} only.`);
  },
  wrap: async ({ args }: any, next: any) => `${args.in[0]}${await next()}${args.in[1]}`,
  trim: async (_call: unknown, next: any) => (await next())?.trim() ?? null,
  filled: async (_call: unknown, next: any) => {
    const value = await next();
    if (value === "") throw new GraphQLError("It is empty.");
    return value;
  },
  stamp: async ({ info }: any, next: any) => ({ ...(await next()), via: info.fieldName }),
};

describe.each(EXECUTORS)("directive handlers under %s", (_name, using) => {
  const handling = (sdl: string, resolvers: object) =>
    using(build(DIRECTIVES + sdl, { directives, resolvers }));

  it("guard a field, and do not run its resolver", async () => {
    const secret = vi.fn(() => "s");
    const ask = handling(" type Query { secret: String @role }", { Query: { secret } });
    expect(errorsOf(await ask("{ secret }"))).toEqual([["secret", "For admin only."]]);
    expect(secret).not.toHaveBeenCalled();
    expect(await ask("{ secret }", {}, { role: "admin" })).toEqual({ data: { secret: "s" } });
  });

  it("may be the methods of a class, as may resolvers", async () => {
    class Guards {
      readonly refusal = "No.";
      role() {
        throw new GraphQLError(this.refusal);
      }
    }
    class Queries {
      readonly text = "s";
      open() {
        return this.text;
      }
      secret() {
        return this.text;
      }
    }
    const sdl = `${DIRECTIVES} type Query { open: String, secret: String @role, valueOf: String }`;
    const ask = using(
      build(sdl, { directives: new Guards(), resolvers: { Query: new Queries() } }),
    );
    const response = await ask("{ open secret valueOf }");
    expect(response.data).toEqual({ open: "s", secret: null, valueOf: null });
    expect(errorsOf(response)).toEqual([["secret", "No."]]);
  });

  it("guard every field of a type and of an interface, also through _entities", async () => {
    const ask = handling(
      ` interface Owned { owner: String @role(name: "clerk") }
        type Safe @key(fields: "id") @role { id: ID, gold: Int }
        type Shed implements Owned @key(fields: "id") { id: ID, owner: String }`,
      { Entity: { findSafeById: () => ({ gold: 1 }), findShedById: () => ({ owner: "Ada" }) } },
    );
    const sent = ["Safe", "Shed"].map((__typename) => ({ __typename, id: 1 }));
    const { errors } = await entities(ask, "... on Safe { gold } ... on Shed { owner }", sent);
    expect(errors).toEqual([
      ["_entities.0", "For admin only."],
      ["_entities.1.owner", "For clerk only."],
    ]);
  });

  it("nest with the first that is written outermost", async () => {
    const ask = handling(' type Query { word: String @wrap(in: "()") @wrap(in: "[]") }', {
      Query: { word: () => "x" },
    });
    expect(await ask("{ word }")).toEqual({ data: { word: "([x])" } });
  });

  describe("on inputs", () => {
    const ask = handling(
      ` scalar JSON
        input Note { text: String @filled @trim, replies: [Note!], plain: String }
        input Form @stamp { a: Int }
        type Query { echo(title: String @trim, note: Note, form: Form = { a: 1 }): JSON }`,
      { Query: { echo: (_root: unknown, args: object) => args } },
    );
    const query = "query ($note: Note) { echo(note: $note) }";

    it("change arguments and input fields at any depth, and leave absent ones absent", async () => {
      const note = { text: " a ", plain: " b ", replies: [{ text: " c " }, {}, { text: null }] };
      expect((await ask(query, { note })).data.echo).toEqual({
        note: { text: "a", plain: " b ", replies: [{ text: "c" }, {}, { text: null }] },
        form: { a: 1, via: "echo" },
      });
      expect((await ask('{ echo(title: " t ", form: null) }')).data.echo).toEqual({
        title: "t",
        form: null,
      });
    });

    it("refuse a value, and fail the field", async () => {
      const response = await ask(query, { note: { replies: [{ text: "  " }] } });
      expect(errorsOf(response)).toEqual([["echo", "It is empty."]]);
    });
  });
});

describe.each(EXECUTORS)("field hooks under %s", (_name, using) => {
  it("run around root fields and all fields, outside the directives", async () => {
    const log: string[] = [];
    const hook =
      (name: string) =>
      async ({ info }: any, next: any) => {
        log.push(`${name} ${info.fieldName}`);
        const value = await next();
        return typeof value === "string" ? value.toUpperCase() : value;
      };
    const ask = using(
      build(`${DIRECTIVES} type Item @key(fields: "id") { id: ID @wrap(in: "ab") }`, {
        directives,
        hooks: { rootField: hook("root"), field: hook("field") },
      }),
    );
    const { found } = await entities(ask, "... on Item { id }", [{ __typename: "Item", id: "x" }]);
    expect(found).toEqual([{ id: "AXB" }]);
    expect(log).toEqual(["root _entities", "field _entities", "field id"]);
  });
});
