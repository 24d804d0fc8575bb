/**
 * The keys of `subgraph.yaml` that change how a subgraph runs, spelled as they are there.
 * A directive in the schema wins over a setting.
 */
export interface Settings {
  /** Gives every entity multi finders, unless its `@entityResolver` says otherwise. */
  readonly entity_resolver_multi?: boolean | undefined;
  /** The most keys or parents that one call of a multi finder, batch field or loader gets. */
  readonly max_batch_size?: number | undefined;
  /** The most calls of one single finder that a request has waiting at a time. */
  readonly max_concurrent_finders?: number | undefined;
  readonly requires?: "computed" | "explicit" | undefined;
  /** Directives, without the `@`, that have no handler and are not published. */
  readonly generation_only_directives?: readonly string[] | undefined;
  readonly models?: Readonly<Record<string, TypeSettings>> | undefined;
}

/** What `@tsModel` and `@tsTag` set. */
export interface TypeSettings {
  readonly type?: string | undefined;
  readonly fields?: Readonly<Record<string, FieldSettings>> | undefined;
  readonly tags?: Tags | undefined;
}

/** What `@tsField` and `@tsTag` set. */
export interface FieldSettings {
  readonly resolver?: boolean | undefined;
  readonly batch?: boolean | undefined;
  readonly name?: string | undefined;
  readonly tags?: Tags | undefined;
}

export type Tags = Readonly<Record<string, string>>;
