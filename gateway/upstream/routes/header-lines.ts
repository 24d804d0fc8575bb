import type { Dispatcher } from "undici";

/** A request's headers as name, value, name, value. */
export function headerLines(headers: Dispatcher.DispatchOptions["headers"]): string[] {
  if (Array.isArray(headers)) return headers;
  return Object.entries(headers ?? {}).flatMap(([name, values]) =>
    [values ?? []].flat().flatMap((value) => [name, value]),
  );
}
