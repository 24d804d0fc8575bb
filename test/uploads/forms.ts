import { once } from "node:events";
import { type IncomingMessage, request } from "node:http";
import { json } from "node:stream/consumers";
import { onTestFinished } from "vitest";

export const PREFLIGHT = { "apollo-require-preflight": "true" };
export const ONE = {
  query: "mutation ($file: Upload!) { aOne(file: $file) }",
  variables: { file: null },
};
export const ONE_MAP = { 0: ["variables.file"] };

/** The part "x" has the file x.txt. Text is sent as it is, and anything else as JSON. */
export function formOf(operations: unknown, map: unknown, files: Record<string, string | Buffer>) {
  const form = new FormData();
  for (const [name, value] of Object.entries({ operations, map })) {
    if (value !== undefined)
      form.append(name, typeof value === "string" ? value : JSON.stringify(value));
  }
  for (const [name, content] of Object.entries(files)) {
    form.append(name, new Blob([content], { type: "text/plain" }), `${name}.txt`);
  }
  return form;
}

export function postForm(url: string, body: FormData, headers: object = PREFLIGHT) {
  return fetch(url, { method: "POST", body, headers: { ...headers } });
}

export async function upload(url: string, ...args: Parameters<typeof formOf>) {
  return (await (await postForm(url, formOf(...args))).json()) as any;
}

const opening = (name: string, more = "") =>
  `--edge\r\nContent-Disposition: form-data; name="${name}"${more}\r\n\r\n`;

export const FORM_HEADERS = { ...PREFLIGHT, "content-type": "multipart/form-data; boundary=edge" };
export const CLOSING = "\r\n--edge--\r\n";

export const fileHead = (name: string) =>
  `\r\n${opening(name, `; filename="${name}.txt"\r\nContent-Type: text/plain`)}`;

export const formHead = (operations: object, map: object) =>
  `${opening("operations")}${JSON.stringify(operations)}\r\n${opening("map")}${JSON.stringify(map)}`;

/** A form that stops at the start of the file "0", for the test to go on with. */
export function beginUpload(url: string, operations: object = ONE, map: object = ONE_MAP) {
  const body = request(url, { method: "POST", headers: FORM_HEADERS }).on("error", () => {});
  onTestFinished(() => void body.destroy());
  body.write(formHead(operations, map) + fileHead("0"));
  const responded = once(body, "response").catch(() => []) as Promise<IncomingMessage[]>;
  const answer = async () => {
    const [response] = await responded;
    return { status: response!.statusCode, ...((await json(response!)) as any) };
  };
  return { body, answer };
}
