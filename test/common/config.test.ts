import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { z } from "zod";
import { loadConfig } from "../../common/config/load-config.js";
import { duration } from "../../common/config/units.js";
import { folderWith } from "../support/folder.js";

const schema = z.strictObject({
  port: z.int().optional(),
  token: z.string().optional(),
  subgraphs: z.record(z.string(), z.strictObject({ timeout: duration })).prefault({}),
});
const load = (content: string | Uint8Array) =>
  loadConfig(join(folderWith({ "c.yaml": content }), "c.yaml"), schema).then(({ value }) => value);

it("names the line of an unknown key, and the nearest known one", async () => {
  await expect(load("subgraphs:\n  a:\n    timeuot: 3s\n")).rejects.toThrow(
    'c.yaml:3:5: "subgraphs.a" has no key "timeuot". Did you mean "timeout"?',
  );
});

it("gives a variable the type of its setting, and keeps its text as text", async () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv("SECRET", "1\nport: 2");
  expect(await load("port: ${env.NO_SUCH:-81}\ntoken: ${env.SECRET}")).toEqual({
    port: 81,
    token: "1\nport: 2",
    subgraphs: {},
  });
  expect((await load("token: ${env.NO_SUCH:-007}")).token).toBe("007");
});

it("names a variable that is not set", async () => {
  await expect(load("\ntoken: ${env.NO_SUCH}")).rejects.toThrow(/:2:8: .*"NO_SUCH" is not set/);
});

it.each(["${TOKEN}", "${TOKEN:-a}", "${env:TOKEN}", "${env.A-b}", "${{ env.A }}", "${file.key}"])(
  "does not take %s as the text of a secret",
  async (text) => {
    await expect(load(`\ntoken: Bearer ${text}`)).rejects.toThrow(
      `:2:8: "${text}" would not be filled in. Write \${env.NAME}`,
    );
  },
);

it("refuses a variable inside a default", async () => {
  await expect(load("token: ${env.A:-${env.B}}")).rejects.toThrow("would not be filled in");
});

it("keeps other dollar signs, and whatever a variable holds", async () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv("SECRET", "${A}");
  expect((await load("token: $A ${price} ${env.SECRET}")).token).toBe("$A ${price} ${A}");
});

it("refuses a tag that it would have to ignore", async () => {
  await expect(load("token: !env TOKEN")).rejects.toThrow(":1:8: Unresolved tag: !env");
});

it("asks for the unit of a duration", async () => {
  await expect(load("subgraphs: { a: { timeout: 30 } }")).rejects.toThrow("such as 500ms or 30s");
});

it.each([
  ["UTF-8 with a mark", Buffer.from("\ufefftoken: né\r\n")],
  ["UTF-16LE", Buffer.from("\ufefftoken: né\r\n", "utf16le")],
  ["UTF-16BE without a mark", Buffer.from("token: né\n", "utf16le").swap16()],
])("reads %s", async (_name, bytes) => {
  expect((await load(bytes)).token).toBe("né");
});

it("does not guess a code page", async () => {
  await expect(load(Buffer.from("port: 1\ntoken: né\n", "latin1"))).rejects.toThrow(
    "c.yaml:2: The file is not valid UTF-8.",
  );
});

it("names a no-break space that stands for an ordinary one, but not one inside a text", async () => {
  await expect(load("port:\u00a01\ntoken: a")).rejects.toThrow(/:1:6: This is a no-break space/);
  await expect(load("subgraphs:\n\u00a0\u00a0a: {}")).rejects.toThrow(/:2:1: This is a no-break/);
  expect((await load("token: |\n  \u00a0a:\u00a0b")).token).toBe("\u00a0a:\u00a0b\n");
});

const switches = z.strictObject({
  port: z.int().optional(),
  name: z.string().optional(),
  on: z.boolean().optional(),
  metrics: z.union([z.literal(true), z.strictObject({ size: z.int() })]).optional(),
  redis: z.strictObject({ url: z.url() }).optional(),
});
const loadSwitches = (content: string, options = {}) =>
  loadConfig(join(folderWith({ "c.yaml": content }), "c.yaml"), switches, options).then(
    ({ value }) => value,
  );

it.each([
  ['port: "4000"', "", { port: 4000 }],
  ['port: "${env.V}"', "4000", { port: 4000 }],
  ["port: ${env.V}", '"4000"', { port: 4000 }],
  ["on: ${env.V}", "TRUE", { on: true }],
  ["on: ${env.V}", "False", { on: false }],
  ["on: ${env.V}", "0", { on: false }],
  ["name: ${env.V}", "TRUE", { name: "TRUE" }],
  ["metrics: ${env.V}", "True", { metrics: true }],
  ["metrics:\n  size: ${env.V}", "3", { metrics: { size: 3 } }],
  ["<<:\n  port: ${env.V}", "3", { port: 3 }],
])("reads %j with the variable %j as its setting asks", async (content, variable, expected) => {
  vi.stubEnv("V", variable);
  expect(await loadSwitches(content)).toEqual(expected);
});

it.each(['port: "40x"', "on: ${env.NO_SUCH:-maybe}"])("still refuses %j", async (content) => {
  await expect(loadSwitches(content)).rejects.toThrow(/c.yaml:1:.*is not valid/);
});

it("can do without unset variables, and still finds other faults", async () => {
  const content = "port: ${env.NO_SUCH}\nname: ${env.NO_SUCH}\nredis:\n  url: ${env.NO_SUCH}\n";
  expect(await loadSwitches(content, { allowUnset: true })).toEqual({ name: "${env.NO_SUCH}" });
  await expect(loadSwitches(`${content}on: 3`, { allowUnset: true })).rejects.toThrow(
    /^[^\n]*c.yaml:5:5: "on" is not valid[^"]*$/,
  );
});
