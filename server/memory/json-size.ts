// Estimates of what V8 spends on JSON. They err on the high side.
export const CONTAINER_BYTES = 64;
const MEMBER_BYTES = 16;
/** A key that no other object has gives its object a hidden class, or a dictionary. */
const KEY_BYTES = 96;
/** An input object has no prototype, which makes it a dictionary from the start. */
export const DICTIONARY_BYTES = 192;

const WEIGHTS = new Uint8Array(256);
for (const character of "{[") WEIGHTS[character.charCodeAt(0)] = CONTAINER_BYTES;
WEIGHTS[",".charCodeAt(0)] = MEMBER_BYTES;
WEIGHTS[":".charCodeAt(0)] = KEY_BYTES;
// Such a number may keep its text.
for (const character of ".eE-") WEIGHTS[character.charCodeAt(0)] = CONTAINER_BYTES;

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
/** Shorter JSON is not worth scanning, and is taken to be of the worst kind. */
const SHORT = 1024;
const WORST_RATIO = 32;

/** About the bytes that this JSON takes as a string and then parsed: up to 32 times its own. */
export function parsedSize(json: Uint8Array): number {
  if (json.length < SHORT) return json.length * WORST_RATIO;
  let size = 4 * json.length;
  for (let at = 0; at < json.length; at++) {
    const byte = json[at] ?? 0;
    if (byte !== QUOTE) size += WEIGHTS[byte] ?? 0;
    else for (at++; at < json.length && json[at] !== QUOTE; at++) if (json[at] === BACKSLASH) at++;
  }
  return size;
}

/** About the bytes that a parsed or coerced value takes. Its depth must have been checked. */
export function valueSize(value: unknown): number {
  if (typeof value !== "object" || value === null) return leafSize(value);
  let size = CONTAINER_BYTES;
  if (Array.isArray(value)) {
    for (const item of value) size += valueSize(item);
    return size;
  }
  if (ArrayBuffer.isView(value)) return size + value.byteLength;
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === null) size = DICTIONARY_BYTES;
  // What a scalar's parser made may lead to anything, even back to itself.
  const sizeOf = prototype === null || prototype === Object.prototype ? valueSize : leafSize;
  for (const key in value) {
    size += 3 * leafSize(key) + sizeOf((value as Record<string, unknown>)[key]);
  }
  return size;
}

function leafSize(value: unknown): number {
  return typeof value === "string" ? MEMBER_BYTES + 2 * value.length : MEMBER_BYTES;
}
