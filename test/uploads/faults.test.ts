import { createWriteStream } from "node:fs";
import { devNull } from "node:os";
import { setImmediate } from "node:timers/promises";
import { expect, it } from "vitest";
import { codesOf, until } from "../gateway/shop.js";
import { serve } from "../kit/kit.js";
import { codeOf } from "../server/serve.js";
import {
  beginUpload,
  CLOSING,
  FORM_HEADERS,
  fileHead,
  formHead,
  formOf,
  ONE,
  ONE_MAP,
  PREFLIGHT,
  postForm,
  upload,
} from "./forms.js";
import { receipt, sdlOf, startStores, store } from "./stores.js";

const HI = { 0: "hi" };
const CHUNK = Buffer.alloc(100_000);

async function startKit(options: object = {}) {
  const { seen, resolvers } = store("a");
  const kit = await serve(undefined, {
    typeDefs: sdlOf("a"),
    resolvers,
    uploads: true,
    ...options,
  });
  return { ...kit, a: seen };
}

const SERVERS = [
  ["the gateway", (config?: object) => startStores("kit", config)],
  ["the kit", startKit],
] as const;

it.each(SERVERS)("%s says what is wrong with a form", async (_name, start) => {
  const { url, a } = await start();
  const many = {
    query: "mutation ($f: [Upload!]!) { aMany(files: $f) }",
    variables: { f: [null] },
  };
  const faults: [string, ...Parameters<typeof formOf>][] = [
    ['"operations" is not in its place', undefined, ONE_MAP, HI],
    ['"map" is not in its place', ONE, undefined, HI],
    ['"operations" is not valid JSON', "{", ONE_MAP, HI],
    ['"map" must be a JSON object', ONE, [], HI],
    ['"0" must be a list of paths', ONE, { 0: "variables.file" }, HI],
    ['needs the setting "batching"', [ONE], ONE_MAP, HI],
    ['no file "0"', ONE, ONE_MAP, { other: "hi" }],
    ['"variables.file" comes twice', ONE, { ...ONE_MAP, 1: ["variables.file"] }, HI],
    ["is no place", ONE, { ...ONE_MAP, 1: ["variables.file.partName"] }, HI],
    ["is no place", ONE, { 0: ["query"] }, HI],
    ["is no place", ONE, { 0: ["variables.__proto__"] }, HI],
    ["is no place", ONE, { 0: ["variables.constructor.prototype.file"] }, HI],
    ["is no place", many, { 0: ["variables.f.999999999"] }, HI],
    ["is no place", many, { 0: ["variables.f.length"] }, HI],
  ];
  for (const [message, ...form] of faults) {
    const response = await postForm(url, formOf(...form));
    const { errors }: any = await response.json();
    expect([response.status, errors]).toEqual([
      400,
      [{ message: expect.stringContaining(message), extensions: { code: "BAD_REQUEST" } }],
    ]);
  }

  const send = async (body: string, more = {}) =>
    codeOf(await fetch(url, { method: "POST", headers: { ...FORM_HEADERS, ...more }, body }));
  const cutShort = `${formHead(ONE, ONE_MAP)}${fileHead("0")}half`;
  expect(await send(cutShort)).toEqual([400, "BAD_REQUEST"]);
  expect(await send("")).toEqual([400, "BAD_REQUEST"]);
  expect(await send("", { "content-type": "multipart/form-data" })).toEqual([400, "BAD_REQUEST"]);
  expect(await send("", { "content-encoding": "gzip" })).toEqual([415, "UNSUPPORTED_MEDIA_TYPE"]);
  expect(await codeOf(await postForm(url, formOf(ONE, ONE_MAP, HI), {}))).toEqual([
    400,
    "CSRF_ERROR",
  ]);
  for (const query of [
    "mutation ($file: String) { aUnread(note: $file) }",
    "mutation ($file: Album!) { aAlbum(album: $file) }",
  ]) {
    const { errors } = await upload(url, { ...ONE, query }, ONE_MAP, HI);
    expect(errors[0].message).toBe('Variable "$file" got a file, but its type takes none.');
  }
  expect(a.whole).toBe(0);
});

it.each(SERVERS)("%s holds files to their size and count", async (_name, start) => {
  const { url, a } = await start({ uploads: { max_file_size: "1kB", max_files: 1 } });
  const send = async (...form: Parameters<typeof formOf>) =>
    codeOf(await postForm(url, formOf(...form)));
  expect(await send(ONE, ONE_MAP, { 0: CHUNK })).toEqual([413, "FILE_TOO_LARGE"]);
  expect(await send(ONE, { ...ONE_MAP, 1: [] }, HI)).toEqual([413, "TOO_MANY_FILES"]);
  expect(a).toEqual({ bytes: 0, whole: 0, failed: 0 });
  expect(await send(ONE, ONE_MAP, { 0: "x".repeat(1025) })).toEqual([413, "FILE_TOO_LARGE"]);
  expect(await send(ONE, ONE_MAP, { 0: "x".repeat(1024) })).toEqual([200, undefined]);
  expect(a.whole).toBe(1);
});

it.each([
  ["limits.request_body_timeout", { limits: { request_body_timeout: "200ms" } }],
  ["uploads.timeout", { uploads: { timeout: "50ms" } }],
])("gives up on a client that stalls past %s", async (setting, config) => {
  const { body, answer } = beginUpload((await startKit(config)).url);
  body.write(CHUNK);
  expect(await answer()).toMatchObject({ status: 408, errors: [{ extensions: { setting } }] });
});

it("bounds the disk that all requests take, and gets it back", async () => {
  const { url, a } = await startKit({ uploads: { max_disk_space: "150kB" } });
  const first = beginUpload(url);
  first.body.write(CHUNK);
  await until(() => a.bytes > 90_000);
  expect(codesOf(await upload(url, ONE, ONE_MAP, { 0: CHUNK }))).toEqual(["DISK_SPACE_EXHAUSTED"]);
  first.body.end(CLOSING);
  expect((await first.answer()).status).toBe(200);
  expect(codesOf(await upload(url, ONE, ONE_MAP, { 0: CHUNK }))).toBeUndefined();
});

it("survives a resolver that pipes a file without listening for errors", async () => {
  const aOne = async (_: unknown, { file }: any) => {
    (await file).createReadStream().pipe(createWriteStream(devNull));
    return "early";
  };
  const { url, logs } = await startKit({ resolvers: { Mutation: { aOne } } });
  const { body, answer } = beginUpload(url);
  body.write(CHUNK);
  expect(await answer()).toEqual({ status: 200, data: { aOne: "early" } });
  await until(() => logs.some(({ err }) => err?.message.includes("before its resolver returns")));
});

it("refuses a request before its file has arrived", async () => {
  const rate_limits = { rules: [{ limit: 1, window: "1h" }] };
  const { url, query } = await startStores("kit", { rate_limits });
  await query("{ __typename }");
  expect((await beginUpload(url).answer()).status).toBe(429);
});

it("refuses a subscription with a file in the gateway", async () => {
  const { url } = await startStores("local");
  const query = "subscription ($file: Upload!) { aWatch(file: $file) }";
  const headers = { ...PREFLIGHT, accept: "text/event-stream" };
  const response = await postForm(url, formOf({ ...ONE, query }, ONE_MAP, HI), headers);
  expect(await codeOf(response)).toEqual([400, "BAD_REQUEST"]);
});

it("takes only files for the kit's Upload, and no form unless it is configured", async () => {
  const { ask } = await startKit();
  expect(codesOf(await ask(ONE.query, { file: { filename: "x" } }))).toEqual(["BAD_USER_INPUT"]);
  expect(codesOf(await ask('mutation { aOne(file: "x") }'))).toEqual(["GRAPHQL_VALIDATION_FAILED"]);
  const { errors } = await upload((await startKit({ uploads: false })).url, ONE, ONE_MAP, HI);
  expect(errors[0].message).toContain('need the setting "uploads"');
});

it("reads the same files wherever the body is cut into packets", async () => {
  const { url } = await startKit();
  const files = ["", "-\r\n--edg\r\n-", "\r\n"];
  const operations = {
    query: "mutation ($f: [Upload!]!) { aMany(files: $f) }",
    variables: { f: [] },
  };
  const map = { ...files.map((_, index) => [`variables.f.${index}`]) };
  const rest = `${files[0]}${fileHead("1")}${files[1]}${fileHead("2")}${files[2]}${CLOSING}`;
  for (const size of [1, 2, 3, 7, 50]) {
    const { body, answer } = beginUpload(url, operations, map);
    for (let at = 0; at < rest.length; at += size) {
      body.write(rest.slice(at, at + size));
      await setImmediate();
    }
    body.end();
    expect((await answer()).data?.aMany).toEqual(
      files.map((text, index) => receipt(`${index}.txt`, text)),
    );
  }
});
