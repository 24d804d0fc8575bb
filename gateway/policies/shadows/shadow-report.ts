// What the console is told of shadows. The page reads these types, so they import nothing.

export interface ShadowReport {
  readonly fields: readonly ShadowedField[];
  /** Shadows that were dropped for lack of room. */
  readonly shed: number;
}

export interface ShadowedField {
  readonly coordinate: string;
  readonly label: string;
  readonly from: string;
  readonly to: string;
  /** Queries in which the two subgraphs' values were compared, and those in which any differed. */
  readonly compared: number;
  readonly different: number;
  /** The latest requests' times. */
  readonly oldMs: readonly number[];
  readonly newMs: readonly number[];
  /** Newest first. */
  readonly recent: readonly RecentDifference[];
}

export interface RecentDifference {
  /** As `Date.now()` counts. */
  readonly at: number;
  readonly requestId: string;
  readonly operation: string | undefined;
  readonly path: string;
  /** Only under `show_values`. */
  readonly values: { readonly old: string; readonly new: string } | undefined;
}
