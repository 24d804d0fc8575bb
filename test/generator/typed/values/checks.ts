import type { FileUpload, Password } from "sennit/subgraph";
import { type Needed, same } from "../same.js";
import type * as T from "./generated/types.js";
import type { Page } from "./models.js";

// Absent differs from null, and a value with a default is never absent.
same<
  T.QueryUsersArgs,
  { role?: "ADMIN" | "GUEST" | null; first: number | null; page?: Page | null }
>();
same<
  T.Patch,
  {
    id: string;
    name?: string | null;
    tags: (string | null)[][] | null;
    at?: Date | null;
    views?: bigint | null;
    extra?: unknown;
    slug?: string | null;
    budget?: bigint | null;
  }
>();
same<T.Login["password"], Password>();
same<T.Login["photos"], Promise<FileUpload>[] | null | undefined>();
same<T.Lookup, { id: string; slug?: never } | { id?: never; slug: string }>();

// `Level` has numbers to map, `Money` needs a parser, and a `Shape` does not name its type.
same<Needed<T.Resolvers>, "Query" | "Mutation" | "Subscription" | "Level" | "Money" | "Shape">();

same<T.Context["tenant" | "requestId"], string>();
same<keyof T.DirectiveHandlers, "limit" | "unused">();
same<Needed<T.DirectiveHandlers>, "limit">();
same<Parameters<T.DirectiveHandlers["limit"]>[0]["args"], { max: number; per: string | null }>();

const edges = [{ cursor: "a", node: { name: "Ada" } }];
export const covariant: T.QueryResolvers["connection"] = () => ({
  __typename: "UserConnection",
  edges,
});
// @ts-expect-error An abstract result names its type.
export const nameless: T.QueryResolvers["connection"] = () => ({ edges });

async function* events<Event>(event: Event) {
  yield event;
}
export const subscriptions: T.SubscriptionResolvers[] = [
  { joined: { subscribe: () => events({ joined: { name: "Ada" } }) } },
  { joined: { subscribe: () => events("Ada"), resolve: (name: string) => ({ name }) } },
  // @ts-expect-error The event is not the field's value.
  { joined: { subscribe: () => events({ joined: 1 }) } },
];

export const wrong: T.MutationResolvers[] = [
  // @ts-expect-error The loader's keys are text.
  { update: (_root, _args, _context, info) => info.loaders.userById.load(1) },
  // @ts-expect-error There is no such loader.
  { update: (_root, _args, _context, info) => info.loaders.userByName.load("Ada") },
  // @ts-expect-error The context has no such property.
  { update: (_root, _args, context) => context.user },
];
