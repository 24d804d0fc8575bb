// How users' own resolvers reach the SQL source. Every subgraph loads this, so it imports only types.
import type { GraphQLResolveInfo } from "graphql";
import type { Expression } from "kysely";
import type { MaybePromise } from "../../runtime/types.js";
import type { SqlDatabase } from "./database/dialect.js";
import type { Row, TableHooks, Values, Where } from "./runtime/hooks.js";

/** Many-to-many links are set as in the generated inputs. */
type Links = { readonly [links: `${string}Ids` | `${string}Keys`]: unknown };

/** A table's generated operations, with its row filter and its hooks. */
export interface TableOperations<Of, Input = Partial<Of>> {
  /** `key` has the columns of the primary key, of a `@key` or of a unique index. */
  get(key: Partial<Of>): Promise<Of | null>;
  list(page?: {
    where?: Where<Of>;
    orderBy?: readonly { [Field in keyof Of]?: "ASC" | "DESC" }[];
    first?: number;
    offset?: number;
  }): Promise<Of[]>;
  create(values: Input): Promise<Of>;
  update(key: Partial<Of>, values: Input): Promise<Of>;
  delete(key: Partial<Of>): Promise<Of>;
  /** The row filter and not being deleted, for the `where` of a query of your own. */
  rowFilter(alias?: string): Promise<Expression<boolean>>;
}

type OperationsOf<Tables> = {
  readonly [Type in keyof Tables]-?: NonNullable<Tables[Type]> extends TableHooks<
    infer Of,
    infer _Context,
    infer Passwords
  >
    ? TableOperations<Of, Values<Of, Passwords> & Links>
    : never;
};

interface TablesCall {
  readonly context: unknown;
  readonly info: GraphQLResolveInfo;
  /** A hook's. */
  readonly db?: SqlDatabase;
}

export interface SqlAccess {
  transaction<Result>(
    work: (db: SqlDatabase) => MaybePromise<Result>,
    context: unknown,
  ): Promise<Result>;
  tables(call: TablesCall): Record<string, TableOperations<Row>>;
}

/** Shared by every copy of this module: a CommonJS project may load its own. */
const ACCESS = Symbol.for("sennit.sql");

export function grantAccess(context: object, access: SqlAccess): void {
  Reflect.defineProperty(context, ACCESS, { value: access, configurable: true });
}

/** Runs `work` in one transaction, with all that it asks of `tablesOf` and of generated resolvers. */
export function transaction<Result>(
  context: unknown,
  work: (db: SqlDatabase) => MaybePromise<Result>,
): Promise<Result> {
  return accessOf(context).transaction(work, context);
}

/** Each `@table` type's operations, for one request. `Tables` is in `generated/sql.ts`. */
export function tablesOf<Tables = Record<string, TableHooks<Row, unknown>>>(
  call: TablesCall,
): OperationsOf<Tables> {
  return accessOf(call.context).tables(call) as OperationsOf<Tables>;
}

function accessOf(context: unknown): SqlAccess {
  const access: SqlAccess | undefined = Object(context)[ACCESS];
  if (access) return access;
  throw new Error(
    'This needs the context that a resolver got, in a subgraph with "sources.sql": transaction(context, work), or tablesOf({ context, info }).',
  );
}
