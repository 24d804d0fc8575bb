// With `--workers`, the primary keeps the ledger, so that counts outlive the worker that made them.
import { createLogger } from "../../../../common/logger.js";
import { messageOf } from "../../../../common/message-of.js";
import { InputError } from "../../../../common/problem.js";
import { callPrimary } from "../../../lifecycle/workers/every-worker.js";
import { USAGE_ACTION } from "../../../lifecycle/workers/messages.js";
import type { Batch, Contents, Ledger } from "./ledger.js";
import { LocalLedger, type LocalSettings } from "./local-ledger.js";

/** The primary reads no config, so each call brings the settings. */
export type LedgerCall = { readonly settings: LocalSettings } & (
  | { readonly method: "open" | "read" | "close" }
  | { readonly method: "add"; readonly batch: Batch }
);

/** A worker's half. */
export async function ledgerOfPrimary(settings: LocalSettings): Promise<Ledger> {
  const call = <Result>(input: LedgerCall): Promise<Result> =>
    callPrimary(USAGE_ACTION, input) as Promise<Result>;
  await call({ settings, method: "open" }).catch((error: unknown) => {
    throw new InputError({ message: messageOf(error) });
  });
  return {
    add: (batch) => call<number[]>({ settings, method: "add", batch }),
    read: () => call<Contents>({ settings, method: "read" }),
    close: () => call<void>({ settings, method: "close" }),
  };
}

let opening: Promise<Ledger> | undefined;

/** The primary's half. */
export async function answerLedgerCall(call: LedgerCall): Promise<unknown> {
  opening ??= LocalLedger.open(call.settings, createLogger());
  const ledger = await opening;
  if (call.method === "add") return ledger.add(call.batch);
  return call.method === "open" ? undefined : ledger[call.method]();
}
