import { messageOf } from "../../../../common/message-of.js";
import { InputError } from "../../../../common/problem.js";
import { totalsByCoordinate } from "../../../../common/usage/client-totals.js";
import type { UsageFile } from "../../../../common/usage/usage-file.js";
import { PLAIN_JSON } from "../../../../server/http/negotiate.js";
import type { RedisConfig } from "../../../../server/redis/redis-config.js";
import { Refusal } from "../../../../server/refusal.js";
import { everyWorker, isWorker } from "../../../lifecycle/workers/every-worker.js";
import type { PolicyContext } from "../../policy-context.js";
import type { RecordConfig } from "../usage-config.js";
import { usageFileOf } from "./contents.js";
import { type Ledger, ROW_BYTES } from "./ledger.js";
import { LocalLedger } from "./local-ledger.js";
import { ledgerOfPrimary } from "./primary-ledger.js";
import { UsageRecorder } from "./usage-recorder.js";

/**
 * Opens the record, and serves it at `/usage`.
 * @param catchUp Counts the uses whose operations are still to be worked out.
 */
export async function openRecord(
  config: RecordConfig,
  redis: RedisConfig | undefined,
  context: PolicyContext,
  catchUp: () => void,
): Promise<{ recorder: UsageRecorder; read(): Promise<UsageFile> }> {
  const { admin, logger, memory, placeOf } = context;
  if (!admin && !redis?.url && !config.file) {
    const message = 'Usage is served on the admin port. Set "admin.port" too.';
    throw new InputError({ message, place: placeOf(["usage", "record"]) });
  }
  const saveAll = everyWorker("usage_save", () => {
    catchUp();
    return recorder.save();
  });
  async function read(): Promise<UsageFile> {
    try {
      await saveAll(null);
      return usageFileOf(await ledger.read());
    } catch (error) {
      // A part of it could pass for proof that a field is unused.
      throw Refusal.of("USAGE_UNAVAILABLE", `Usage cannot be read. ${messageOf(error)}`, 503);
    }
  }
  // Before the ledger is opened, since this may throw.
  admin?.add({
    method: "GET",
    path: "/usage",
    async handle(_request, response) {
      const file = await read();
      const body = JSON.stringify({
        ...file,
        fields: Object.fromEntries(totalsByCoordinate(file)),
      });
      response
        .writeHead(200, { "content-type": PLAIN_JSON, "cache-control": "no-store" })
        .end(body);
    },
  });

  const ledger = await openLedger(config, redis, context);
  const recorder = new UsageRecorder(ledger, logger);
  memory.addReserve({ bytes: () => recorder.pending.bytes });
  return { recorder, read };
}

async function openLedger(
  { days, file, max_size }: RecordConfig,
  redis: RedisConfig | undefined,
  { logger, memory, resolvePath }: PolicyContext,
): Promise<Ledger> {
  // Half is for the operations, and half for all days' counts.
  const rowsPerDay = Math.floor(max_size / 2 / (days + 1) / ROW_BYTES);
  const limits = { days, operationBytes: max_size / 2, rowsPerDay };
  if (redis?.url) {
    if (file) logger.warn('"usage.record.file" is not used: Redis keeps the counts.');
    const ledger = new (await import("./redis-ledger.js")).RedisLedger(redis, limits, logger);
    await ledger.connect();
    return ledger;
  }
  const settings = { ...limits, file: file ? resolvePath(file) : undefined };
  if (isWorker()) return ledgerOfPrimary(settings);
  const ledger = await LocalLedger.open(settings, logger);
  memory.addReserve({ bytes: () => ledger.bytes });
  return ledger;
}
