import { remember } from "../../../../common/remember.js";
import { textAt } from "../document/read-document.js";
import type { Schema } from "../document/schema.js";
import { constantOf, type JsonType, valuesOf } from "./keywords.js";
import { claim, distinctNames, enumValueName, graphqlName } from "./names.js";
import type { EnumShape, ScalarShape } from "./shape.js";

const BY_FORMAT = new Map([
  ["byte", "Byte"],
  ["date", "Date"],
  ["date-time", "DateTime"],
  ["dateTime", "DateTime"],
  ["email", "EmailAddress"],
  ["hostname", "Hostname"],
  ["int64", "BigInt"],
  ["ipv4", "IPv4"],
  ["ipv6", "IPv6"],
  ["json-pointer", "JsonPointer"],
  ["regex", "Regex"],
  ["relative-json-pointer", "RelativeJsonPointer"],
  ["time", "Time"],
  ["unix-time", "Timestamp"],
  ["uri", "URL"],
  ["uri-reference", "UriReference"],
  ["uri-template", "UriTemplate"],
  ["uuid", "UUID"],
]);

const DESCRIPTIONS = new Map([
  ["BigInt", "A 64-bit integer."],
  ["JSON", "Any JSON value."],
  ["Void", "No value: always null."],
]);

export const SPECIFIED_SCALARS = ["String", "Int", "Float", "Boolean", "ID"];

/** Formats of integers that do not fit GraphQL's `Int`. */
const WIDE_FORMAT =
  /^(u-?int(32)?|fixed32|.*(53|64|128)|u?long|big-?int(eger)?|timestamp|unix.*)$/i;

/** The scalars and enums of one document. */
export class Leaves {
  private readonly names = new Map<string, string>();
  private readonly shared = new Map<string, ScalarShape>();

  /** @param typeNames The names that are taken, to which it adds. */
  constructor(
    private readonly typeNames: Set<string>,
    private readonly wideIntegers: boolean,
  ) {}

  /** One of the scalars that many schemas share. */
  scalar(wanted: string, isText = wanted === "String"): ScalarShape {
    const name = remember(this.names, wanted, () =>
      SPECIFIED_SCALARS.includes(wanted) ? wanted : claim(this.typeNames, wanted),
    );
    const description = DESCRIPTIONS.get(wanted);
    const key = `${name} ${isText}`;
    return remember(this.shared, key, () => ({ kind: "scalar", name, description, isText }));
  }

  /** By a schema's own keywords. `type` is undefined if it has none, or several. */
  shapeOf(schema: Schema, type: JsonType | undefined): ScalarShape | EnumShape {
    const { pattern, format } = schema.keywords;
    const isFormatsName = graphqlName(schema.title ?? "") === BY_FORMAT.get(String(format));
    if (pattern && type !== "boolean" && !isFormatsName) return this.ownScalar(schema, type);
    const listed = valuesOf(schema);
    const values = [...new Set(listed)].filter((value) => value !== null);
    const isEnum = listed?.length === 1 ? constantOf(schema) : values[0] !== undefined;
    if (!isEnum || (schema.keywords.type === "boolean" && !constantOf(schema))) {
      return this.scalarOf(schema, type);
    }
    if (!values.every(canBeNamed)) return this.scalar("JSON");
    return {
      kind: "enum",
      name: this.nameFor(schema),
      description: listed?.length === 1 ? undefined : textAt(schema.keywords, "description"),
      names: distinctNames(values, enumValueName, { isExact: (value, name) => value === name }),
    };
  }

  /** Whatever its `enum` and its `pattern` say. */
  scalarOf(schema: Schema, type: JsonType | undefined): ScalarShape {
    const { format, minLength, maxLength } = schema.keywords;
    if (type === "boolean") return this.scalar("Boolean");
    const named = BY_FORMAT.get(String(format));
    if (named) return this.scalar(named, type === "string");
    if (type === "integer" || type === "number") {
      const name = numberName(schema, type);
      const isWidened = this.wideIntegers && name === "Int" && format !== "int32";
      return this.scalar(isWidened ? "BigInt" : name);
    }
    if (type !== "string") return this.scalar("JSON");
    if (minLength === 1 && maxLength === undefined) return this.scalar("NonEmptyString", true);
    const hasLength = minLength || maxLength || (minLength === 0 && schema.pointer);
    return hasLength ? this.ownScalar(schema, type) : this.scalar("String");
  }

  private ownScalar(schema: Schema, type: JsonType | undefined): ScalarShape {
    const description = textAt(schema.keywords, "description");
    return { kind: "scalar", name: this.nameFor(schema), description, isText: type === "string" };
  }

  private nameFor({ title = "Value" }: Schema): string {
    return claim(this.typeNames, graphqlName(title));
  }
}

/** A document's long numbers have lost digits by now, so they cannot be compared with a value. */
function canBeNamed(value: unknown): boolean {
  if (typeof value === "number") return Math.abs(value) <= Number.MAX_SAFE_INTEGER;
  return typeof value !== "object";
}

function numberName(schema: Schema, type: "integer" | "number"): string {
  const { format, minimum, maximum, exclusiveMinimum, exclusiveMaximum } = schema.keywords;
  const plain = type === "integer" ? "Int" : "Float";
  if (format === "int32") return plain;
  if (format === "decimal" || format === "float") return "Float";
  if (typeof minimum === "number" && minimum >= 0) {
    return (minimum === 0 ? "NonNegative" : "Positive") + plain;
  }
  if (typeof maximum === "number" && maximum <= 0) {
    return (maximum === 0 ? "NonPositive" : "Negative") + plain;
  }
  const bounds = [minimum, maximum, exclusiveMinimum, exclusiveMaximum];
  const shown =
    type === "integer" ? [schema.keywords.example, schema.keywords.examples].flat() : [];
  const largest = type === "integer" ? 2 ** 31 : 2 ** 53;
  const isWide = [...bounds, ...shown].some(
    (n) => typeof n === "number" && (n >= largest || n < -largest),
  );
  return isWide || (type === "integer" && WIDE_FORMAT.test(String(format))) ? "BigInt" : plain;
}
