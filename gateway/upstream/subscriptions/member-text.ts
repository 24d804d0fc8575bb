import { closingQuote, jsonIn } from "../../../common/json.js";

/** The text of one member's value, as it stands in a JSON object. It checks no value. */
export function memberText(json: string, name: string): string | undefined {
  let depth = 0;
  let keyStart = 0;
  let valueStart = -1;
  for (let index = 0; index < json.length; index++) {
    const char = json[index];
    if (char === '"') index = closingQuote(json, index);
    else if (char === "{" || char === "[") {
      if (++depth === 1) keyStart = index + 1;
    } else if (depth > 1) {
      if (char === "}" || char === "]") depth--;
    } else if (char === ":") {
      if (jsonIn(json.slice(keyStart, index)) === name) valueStart = index + 1;
    } else if (char === "," || char === "}") {
      if (valueStart !== -1) return json.slice(valueStart, index);
      keyStart = index + 1;
    }
  }
  return undefined;
}
