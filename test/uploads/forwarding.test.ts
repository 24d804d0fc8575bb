import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { codesOf, until } from "../gateway/shop.js";
import { beginUpload, CLOSING, formOf, ONE, ONE_MAP, postForm, upload } from "./forms.js";
import { KINDS, listen, receipt, startStores } from "./stores.js";

const LARGE = randomBytes(300_000);
const FILES = { x: LARGE, y: "", z: "\r\n--zed\r\n" };
const [X, Y, Z] = Object.entries(FILES).map(([name, content]) => receipt(`${name}.txt`, content));

describe.each(KINDS)("with %s subgraphs", (kind) => {
  it("passes files in lists, in inputs, in two places and to several subgraphs", async () => {
    const { url } = await startStores(kind);
    const query = `mutation ($one: Upload!, $many: [Upload!]!, $album: Album!) {
      aOne(file: $one)
      bMany(files: $many)
      aAlbum(album: $album)
      bAlbum(album: { title: "inline", cover: $one, pages: [$one] })
    }`;
    const album = { title: "é", cover: null, pages: [null] };
    // The last file is wanted first.
    const map = {
      x: ["variables.many.1", "variables.many.2", "variables.album.pages.0"],
      y: ["variables.many.0", "variables.album.cover"],
      z: ["variables.one"],
    };
    const variables = { one: null, many: [null, null, null], album };
    expect(await upload(url, { query, variables }, map, FILES)).toEqual({
      data: { aOne: Z, bMany: [Y, X, X], aAlbum: ["é", Y, X], bAlbum: ["inline", Z, Z] },
    });

    const look = "query ($file: Upload!) { aLook(file: $file) bLook(file: $file) }";
    expect(await upload(url, { ...ONE, query: look }, { x: ["variables.file"] }, FILES)).toEqual({
      data: { aLook: X, bLook: X },
    });

    const named = formOf(ONE, ONE_MAP, {});
    named.append("0", new Blob(["hi"], { type: "image/png" }), "../über; 日本.png");
    expect(await (await postForm(url, named)).json()).toEqual({
      data: { aOne: receipt("über; 日本.png", "hi", "image/png") },
    });
  });
});

it("gives each entry of a batch its files", async () => {
  const { url } = await startStores("kit", { batching: true });
  const map = { x: ["0.variables.file", "2.variables.file"], z: ["1.variables.file"] };
  expect(await upload(url, [ONE, ONE, ONE], map, FILES)).toEqual(
    [X, Z, X].map((aOne) => ({ data: { aOne } })),
  );
});

it.each(["graphql-upload", "local"] as const)(
  "feeds a %s subgraph as the file arrives, and does not time it out for a slow client",
  async (kind) => {
    const { url, a } = await startStores(kind, { subgraphs: { a: { timeout: "400ms" } } });
    const { body, answer } = beginUpload(url);
    body.write(LARGE);
    await until(() => a.bytes > LARGE.length / 2);
    await sleep(500);
    body.end(`more${CLOSING}`);
    const whole = Buffer.concat([LARGE, Buffer.from("more")]);
    expect(await answer()).toEqual({ status: 200, data: { aOne: receipt("0.txt", whole) } });
  },
);

it("needs no disk for a file that goes to one subgraph", async () => {
  const { url } = await startStores("kit", { uploads: { max_disk_space: "0B" } });
  expect(await upload(url, ONE, { x: ["variables.file"] }, FILES)).toEqual({ data: { aOne: X } });
});

it("goes on to the next file when a subgraph answers without reading its own", async () => {
  const { url } = await startStores("kit");
  const query = "mutation ($x: Upload!, $z: Upload!) { aUnread(file: $x) bOne(file: $z) }";
  const map = { x: ["variables.x"], z: ["variables.z"] };
  const files = { ...FILES, x: Buffer.alloc(20_000_000) };
  expect(await upload(url, { query, variables: {} }, map, files)).toEqual({
    data: { aUnread: "unread", bOne: Z },
  });
});

it("times out a subgraph that never answers", async () => {
  const silent = { url: await listen(() => {}), timeout: "50ms" };
  const { url } = await startStores("kit", { subgraphs: { a: silent } });
  expect(codesOf(await upload(url, ONE, ONE_MAP, { 0: "hi" }))).toEqual(["SUBGRAPH_TIMEOUT"]);
});

it("keeps uploads from taking the connections of other requests", async () => {
  const { url, a, query } = await startStores("kit", { subgraphs: { a: { max_connections: 1 } } });
  beginUpload(url).body.write(LARGE);
  await until(() => a.bytes > 0);
  expect(await query("mutation { aUnread }")).toEqual({ data: { aUnread: "unread" } });
});
