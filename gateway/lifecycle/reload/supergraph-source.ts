/** Where a supergraph comes from. */
export interface SupergraphSource {
  /** For messages. It holds no secret. */
  readonly name: string;
  /** `GRAPH@VARIANT`, for one in GraphOS. */
  readonly graphRef?: string;
  /** Milliseconds between two looks, unless the config says otherwise. 0 is never. */
  readonly interval: number;
  /** Resolves to the SDL. */
  read(): Promise<string>;
  /** A cheap look: false if `read` would do what it did last time. Without it, each look reads. */
  mayHaveChanged?(): Promise<boolean>;
  /** Hears of each supergraph that goes into service. */
  onServed?(sdl: string): void;
}
