import type { IncomingMessage } from "node:http";
import { csrfCheck } from "../csrf/csrf-check.js";
import { type CsrfConfig, csrfSettings } from "../csrf/csrf-config.js";
import type { Flight, HttpFeatures, Submission } from "../host.js";
import { readSubmission, readUtf8Json, waitIfLarge } from "../http/http-params.js";
import { Refusal } from "../refusal.js";
import type { ClientRequest, Reply } from "../service.js";
import { watchEnd } from "../streams/watch-end.js";
import { placeFile, readFileMap } from "./file-map.js";
import { Form } from "./form.js";
import { FormFile } from "./form-file.js";
import { PART_HEADER_BYTES } from "./part-reader.js";
import { fileTooLarge, tooManyFiles } from "./refusals.js";
import type { Disk } from "./spool.js";
import type { UploadsConfig } from "./uploads-config.js";

/** Takes requests of the GraphQL multipart request specification. */
export function formReader(
  config: UploadsConfig,
  csrf: CsrfConfig | false | undefined,
): HttpFeatures["readForm"] {
  // Any page can post a form, so this holds even without `csrf_prevention`.
  const checkCsrf = csrfCheck(csrf || csrfSettings.parse({}));
  const disk: Disk = { config, used: 0 };
  return async (request, host, flight) => {
    checkCsrf(request.headers);
    if ((request.headers["content-encoding"]?.toLowerCase() || "identity") !== "identity") {
      throw Refusal.of("UNSUPPORTED_MEDIA_TYPE", "A form cannot have a Content-Encoding.", 415);
    }
    // A refusal from here on cancels the request, and that closes the form.
    return readOperations(new Form(request, host, flight, disk), request, flight, config);
  };
}

/** Reads up to the first file. The operation starts while its files are still on their way. */
async function readOperations(
  form: Form,
  { headers }: IncomingMessage,
  flight: Flight,
  config: UploadsConfig,
): Promise<Submission> {
  const { host } = form;
  let fieldBytes = 0;
  const readJsonField = async (name: "operations" | "map"): Promise<unknown> => {
    const bytes = await form.readField(name);
    fieldBytes += bytes.length;
    await waitIfLarge(bytes, host, flight);
    return readUtf8Json(bytes, `"${name}"`, flight.inputMemory);
  };
  const operations = await readJsonField("operations");
  const submission = readSubmission(operations, host, flight);
  const map = readFileMap(await readJsonField("map"));

  if (map.size > config.max_files) throw tooManyFiles(config);
  // If the length shows it already, no mutation has to begin.
  const most = fieldBytes + map.size * config.max_file_size + (map.size + 2) * PART_HEADER_BYTES;
  if (map.size > 0 && Number(headers["content-length"]) > most) throw fileTooLarge(config);

  form.expect(map.keys());
  const files = [...map].map(([name, paths]) => {
    const file = new FormFile(form, name, new Set(paths.map(firstKey)).size > 1);
    for (const path of paths) placeFile(operations, path, file);
    return file;
  });
  const handle = (request: ClientRequest): Promise<Reply> =>
    submission.handle?.(request) ?? host.service.handle(request);
  return { ...submission, handle: (request) => closeAfter(handle({ ...request, files }), form) };
}

function firstKey(path: string): string | undefined {
  return path.split(".", 1)[0];
}

/** A service that fails has its request cancelled, which closes the form too. */
async function closeAfter(pending: Promise<Reply>, form: Form): Promise<Reply> {
  const close = (): void =>
    form.close(
      new Error("The request has been answered. Read a file before its resolver returns."),
    );
  const reply = await pending;
  if (reply.kind !== "single") return { ...reply, payloads: watchEnd(reply.payloads, close) };
  close();
  return reply;
}
