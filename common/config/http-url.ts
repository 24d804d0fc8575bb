import { z } from "zod";

/** A URL for `fetch`, which refuses one with credentials in an error that quotes them. */
export function isPlainHttpUrl(text: string): boolean {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) return false;
  const { username, password } = new URL(text);
  return username === "" && password === "";
}

export const httpUrl = z
  .string()
  .refine(isPlainHttpUrl, { error: "expected an http or https URL, with no user or password" });
