import type { FormattedExecutionResult } from "graphql";
import { isJsonObject, parseJson, stringifyJson } from "../../../common/json.js";
import { parsedSize } from "../../../server/memory/json-size.js";
import type { Memory } from "../../../server/memory/memory-account.js";
import type { PluginResponse } from "./gateway-plugin.js";

const utf8 = new TextDecoder("utf-8", { fatal: true });

/** A response that stays bytes unless a plugin reads it. */
export class LazyResult implements PluginResponse {
  readonly #body: Uint8Array | string;
  readonly #memory: Memory;
  #value: FormattedExecutionResult | undefined;
  #unreadable: FormattedExecutionResult | undefined;

  constructor(body: Uint8Array | string, memory: Memory) {
    this.#body = body;
    this.#memory = memory;
  }

  get result(): FormattedExecutionResult {
    this.#value ??= this.#parse();
    return this.#value;
  }

  set result(value: FormattedExecutionResult) {
    if (!isJsonObject(value)) throw new TypeError("A result must be an object.");
    this.#value = value;
  }

  /** The text to send instead of the body, if a plugin may have changed it. */
  rewritten(): string | undefined {
    return this.#value === this.#unreadable ? undefined : stringifyJson(this.#value);
  }

  /** A subgraph may answer with anything. That reads as `{}`, and goes on for the executor to judge. */
  #parse(): FormattedExecutionResult {
    const body = this.#body;
    this.#memory.take(parsedSize(typeof body === "string" ? Buffer.from(body) : body));
    try {
      const value = parseJson(typeof body === "string" ? body : utf8.decode(body));
      if (isJsonObject(value)) return value;
    } catch {}
    this.#unreadable = {};
    return this.#unreadable;
  }
}
