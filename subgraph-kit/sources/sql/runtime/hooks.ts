import type { GraphQLResolveInfo } from "graphql";
import type { Password } from "../../../runtime/scalars/password.js";
import type { MaybePromise } from "../../../runtime/types.js";
import type { SqlDatabase } from "../database/dialect.js";

type Conditions<Value> = Partial<
  Record<"eq" | "ne" | "lt" | "lte" | "gt" | "gte", Value> &
    Record<"in" | "notIn", readonly Value[]> &
    Record<"contains" | "startsWith", Value & string> & { isNull: boolean }
>;

export type Where<Row> = { [Field in keyof Row]?: Conditions<NonNullable<Row[Field]>> } & {
  AND?: readonly Where<Row>[];
  OR?: readonly Where<Row>[];
  NOT?: Where<Row>;
};

/** What is about to be written, less what is undefined. A password is hashed after the hook. */
export type Values<Row, Passwords extends keyof Row> = {
  [Field in keyof Row]?:
    | (Field extends Passwords ? Password | Extract<Row[Field], null> : Row[Field])
    | undefined;
};

export interface Call<Context = unknown> {
  readonly context: Context;
  readonly info: GraphQLResolveInfo;
  /** In a mutation, its transaction. */
  readonly db: SqlDatabase;
}

type Hook<Context, Subject, Result = never> = (
  call: Call<Context> & Readonly<Subject>,
) => MaybePromise<Result> | MaybePromise<void>;

/** A hook that throws fails its operation, and rolls a mutation back. */
export interface TableHooks<Row, Context, Passwords extends keyof Row = never> {
  /** The rows that a request may see and write, by any route. `{}` is all of them. */
  rowFilter?: (context: Context) => MaybePromise<Where<Row>>;
  beforeGet?: Hook<Context, { key: Partial<Row> }>;
  afterGet?: Hook<Context, { row: Row | null }>;
  beforeList?: Hook<Context, { where: Where<Row>; first: number; offset: number }>;
  afterList?: Hook<Context, { rows: readonly Row[] }>;
  /** What it returns is written too, over `values`. */
  beforeCreate?: Hook<Context, { values: Values<Row, Passwords> }, Values<Row, Passwords>>;
  afterCreate?: Hook<Context, { row: Row }>;
  /** What it returns is written too, over `values`. */
  beforeUpdate?: Hook<
    Context,
    { row: Row; values: Values<Row, Passwords> },
    Values<Row, Passwords>
  >;
  afterUpdate?: Hook<Context, { row: Row; previous: Row }>;
  beforeDelete?: Hook<Context, { row: Row }>;
  afterDelete?: Hook<Context, { row: Row }>;
}

export type Row = Record<string, unknown>;
export type AnyHooks = TableHooks<Row, unknown>;
