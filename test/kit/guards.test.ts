import { buildSchema, GraphQLError } from "graphql";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { isGuard } from "../../subgraph-kit/schema/directive-purpose.js";
import { build, EXECUTORS, entities, errorsOf, serve, withGraphqlJs } from "./kit.js";

const refuse = () => {
  throw new GraphQLError("No.");
};

describe.each(EXECUTORS)("a directive on an entity's type under %s", (_name, using) => {
  const SDL = `directive @check on OBJECT type Doc @key(fields: "id") @check { id: ID!, text: String }`;
  const docs = [
    { id: "1", text: "mine", owner: { id: "me" } },
    { id: "2", text: "theirs", owner: { id: "them" } },
  ];

  async function ask(check: unknown, selection: string, sdl = SDL, type = "Doc") {
    const finder = vi.fn((keys: any[]) =>
      docs
        .filter((doc) => keys.some(({ id }) => id === doc.id))
        .map((doc) => ({ __typename: "Doc", ...doc })),
    );
    const Entity = { [`findMany${type}ById`]: finder };
    const schema = build(sdl, { directives: { check }, resolvers: { Entity } });
    const sent = [1, 2, 3].map((id) => ({ __typename: type, id }));
    return { ...(await entities(using(schema), selection, sent)), calls: finder.mock.calls.length };
  }

  it("refuses keys that exist and keys that do not alike, and runs no finder", async () => {
    expect(await ask(refuse, "__typename")).toEqual({
      found: [null, null, null],
      errors: [0, 1, 2].map((at) => [`_entities.${at}`, "No."]),
      calls: 0,
    });
    expect(await ask(() => null, "__typename")).toEqual({
      found: [null, null, null],
      errors: [],
      calls: 0,
    });
  });

  it("gets the entity if it reads its parent, and hides those that it refuses", async () => {
    const check = ({ parent }: any, next: any) => (parent.owner.id === "me" ? next() : refuse());
    expect(await ask(check, "... on Doc { text }")).toEqual({
      found: [{ text: "mine" }, null, null],
      errors: [],
      calls: 1,
    });
  });

  it("that changes results changes only the fields", async () => {
    const check = async (_call: unknown, next: any) => (await next()).toUpperCase();
    const { found } = await ask(check, "... on Doc { text }");
    expect(found).toEqual([{ text: "MINE" }, { text: "THEIRS" }, null]);
  });

  it("also covers what an interface's finder gives", async () => {
    const sdl = `interface Node @key(fields: "id") { id: ID! } ${SDL.replace("Doc", "Doc implements Node")}`;
    const { found, errors } = await ask(refuse, "__typename", sdl, "Node");
    expect([found, errors]).toEqual([[null, null, null], []]);
  });
});

describe("a guard with no handler", () => {
  const SDL = `directive @hasRole(name: String) on FIELD_DEFINITION directive @note on FIELD_DEFINITION
    type Query { secret: String @hasRole(name: "admin"), open: String @note }`;
  const resolvers = { Query: { secret: () => "s", open: () => "o" } };

  it("lets nobody in, while another directive does nothing", async () => {
    const { ask, logs } = await serve(SDL, { resolvers });
    expect(logs[0].msg).toBe("These guards have no handler, so they let nobody in: @hasRole.");
    const response = await ask("{ secret open }");
    expect(response.data).toEqual({ secret: null, open: "o" });
    expect(errorsOf(response)).toEqual([["secret", expect.stringContaining('"@hasRole" has no')]]);
  });

  it("is left to another server, with a warning, only where no handlers are given", async () => {
    const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const secret = async (options: object) =>
      (await withGraphqlJs(build(SDL, { resolvers, ...options }))("{ secret }")).data.secret;
    expect(await secret({ directives: {} })).toBe(null);
    expect(await secret({})).toBe("s");
    expect(warn.mock.calls).toEqual([[expect.stringContaining("@hasRole")]]);
  });

  const guardsAmong = (names: string[]) =>
    names.filter((text) => {
      const sdl = `${text.replace("@", "directive @")} on FIELD_DEFINITION`;
      return isGuard(buildSchema(sdl).getDirectives()[0]!);
    });

  it("is told by its name, its arguments or its description", () => {
    const guards =
      `@auth @isAuthenticated @requireAuth @signedIn @logged_in @adminOnly @owner @isOwner
      @hasPermission @private @RBAC @scope @policy @is(role:String)`.split(/\s+/);
    guards.push('"Only for members." @club');
    expect(guardsAmong(guards)).toEqual(guards);
    const others = "@author @owner(team:String) @readOnly @cachePolicy @lowercase @log @canonical";
    expect(guardsAmong(others.split(" "))).toEqual([]);
  });
});
