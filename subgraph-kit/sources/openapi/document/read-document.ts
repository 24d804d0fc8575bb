import { unescape as decode } from "node:querystring";
import { YamlFile } from "../../../../common/config/yaml-file.js";
import { isJsonObject } from "../../../../common/json.js";
import { InputError } from "../../../../common/problem.js";

export type Json = Record<string, unknown>;

/** An OpenAPI or Swagger document. Faults are an `InputError` at its file. */
export class OpenapiDocument {
  readonly root: Json;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {
    const root = parse(text, file);
    if (!isJsonObject(root) || (root.openapi ?? root.swagger) === undefined) {
      this.fail('This is not an OpenAPI document: it has no "openapi" or "swagger" key.');
    }
    this.root = root;
    if (Object.keys(objectAt(root, "paths")).length === 0) {
      this.fail('The document has no "paths".');
    }
  }

  /** The mapping at the end of any references, or an empty one. */
  resolve(value: unknown): Json {
    const seen = new Set<unknown>();
    let target = value;
    while (isReference(target)) {
      if (seen.has(target)) this.failAt(target, `"${target.$ref}" leads back to itself.`);
      seen.add(target);
      target = this.follow(target);
    }
    return isJsonObject(target) ? target : {};
  }

  /** A `$ref` is checked only when it is followed, since examples and `x-` keys may hold anything. */
  follow(reference: Reference): unknown {
    const { $ref } = reference;
    if (!$ref.startsWith("#")) {
      this.failAt(
        reference,
        'This "$ref" leads out of the document. Bundle the document into one file.',
      );
    }
    const target = valueAt(this.root, $ref);
    return target ?? this.failAt(reference, `"${$ref}" is not in the document.`);
  }

  private failAt(reference: Reference, message: string): never {
    return this.fail(message, [...(pathTo(reference, this.root) ?? []), "$ref"]);
  }

  private fail(message: string, path: readonly PropertyKey[] = []): never {
    throw new InputError({ message, place: new YamlFile(this.file, this.text).placeOf(path) });
  }
}

type Reference = Json & { $ref: string };

export function isReference(value: unknown): value is Reference {
  return isJsonObject(value) && typeof value.$ref === "string";
}

/** What a JSON pointer such as `#/a/b` points to. */
export function valueAt(root: unknown, pointer: string): unknown {
  if (!/^#(\/|$)/.test(pointer)) return undefined;
  let value = root;
  for (const step of pointer.split("/").slice(1)) {
    value = ownValue(value, decode(step).replaceAll("~1", "/").replaceAll("~0", "~"));
  }
  return value;
}

/** Never an inherited one, such as `constructor`. */
export function ownValue(owner: unknown, key: string): unknown {
  const isThere = typeof owner === "object" && owner !== null && Object.hasOwn(owner, key);
  return isThere ? (owner as Json)[key] : undefined;
}

/** The mapping under a key, or an empty one. */
export function objectAt(owner: unknown, key: string): Json {
  const inner = ownValue(owner, key);
  return isJsonObject(inner) ? inner : {};
}

/** The list under a key, or an empty one. */
export function listAt(owner: unknown, key: string): unknown[] {
  const inner = ownValue(owner, key);
  return Array.isArray(inner) ? inner : [];
}

/** The text under a key, unless it is empty. */
export function textAt(owner: unknown, key: string): string | undefined {
  const inner = ownValue(owner, key);
  return (typeof inner === "string" && inner.trim()) || undefined;
}

/** JSON is YAML too, but a large document parses far faster as JSON. */
function parse(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return new YamlFile(file, text).toValue();
  }
}

function pathTo(wanted: object, value: unknown, seen = new Set()): PropertyKey[] | undefined {
  if (value === wanted) return [];
  if (typeof value !== "object" || value === null || seen.has(value)) return undefined;
  seen.add(value);
  for (const [key, item] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
    const path = pathTo(wanted, item, seen);
    if (path) return [key, ...path];
  }
  return undefined;
}
