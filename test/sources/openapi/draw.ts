// Draws schemas, and values that may fit them. Ajv says which of the values do.
import type { Random } from "../../generated/random.js";

/** The API's names, and the ones that the manual promises for them. */
export const PROPERTIES = new Map([
  ["id", "id"],
  ["name", "name"],
  ["kind", "kind"],
  ["size", "size"],
  ["user_id", "user_id"],
  ["sort-by", "sort_by"],
  ["2fa", "_2fa"],
  ["@type", "_AT_type"],
  ["$ref", "_DOLLAR_ref"],
  ["filter[a]", "filter_a"],
  ["x-note", "x_note"],
  ["größe", "gr_246__223_e"],
  ["__typename", "_0typename"],
  ["__proto__", "_0proto__"],
  ["then", "then"],
  ["properties", "properties"],
  ["constructor", "constructor"],
]);

export const ENUM_VALUES = new Map<unknown, string>([
  ["song", "song"],
  ["talk", "talk"],
  ["in progress", "in_progress"],
  ["+1", "_0PLUS_1"],
  ["", "_"],
  ["null", "NULL"],
  ["false", "FALSE"],
  ["日", "_26085_"],
  [0, "_0"],
  [7, "_7"],
  [-1, "NEGATIVE_1"],
  [1.5, "_1_5"],
  [true, "TRUE"],
]);

const TEXTS = ["", "a", "a b&c=d", "é/✓?#", "2020-01-02", "true", '"\\\n', "1.10"];
const FORMATS = ["date", "date-time", "uri", "uuid", "byte", "binary", "decimal", "password"];
const NUMBERS: [object, number[]][] = [
  [{ type: "integer" }, [0, -5, 2 ** 31 - 1]],
  [{ type: "integer", format: "int32" }, [1, -(2 ** 31)]],
  [{ type: "integer", format: "int64" }, [3, -(2 ** 53 - 1)]],
  [{ type: "integer", format: "uint64" }, [2 ** 53 - 1]],
  [{ type: "integer", format: "uint32" }, [2 ** 32 - 1]],
  [{ type: "integer", minimum: 0 }, [0, 2 ** 40]],
  [{ type: "integer", maximum: 2 ** 40 }, [2 ** 40]],
  [{ type: "number" }, [0.1, 4, 1e21]],
  [{ type: "number", format: "float", maximum: 0 }, [-2.5]],
];
const FREE: [object, unknown[]][] = [
  [{}, [null, 1, "a", false, [1, ["b", null]], { any: 1 }]],
  [{ description: "Anything" }, [null, "a", {}]],
  [{ type: "object" }, [{}, { any: { deep: [null] } }]],
  [{ type: "array" }, [[], [1, ["b", null]]]],
];

/** A schema, and a way to draw values for it. */
export interface Drawn {
  schema: any;
  value(): unknown;
}

export class SchemaDrawer {
  readonly components: Record<string, unknown> = {};
  private count = 0;

  constructor(
    private readonly random: Random,
    private readonly version: "3.0.3" | "3.1.0",
  ) {}

  draw(depth = 3): Drawn {
    const { random } = this;
    const leaves = [this.text, this.number, this.enumeration, this.boolean, this.anything];
    const objects = [this.object, this.object, this.extension, this.either, this.tagged];
    const others = [this.list, this.choice, this.choice, this.recursive, this.inherited];
    const kinds = depth > 0 && random.chance(0.75) ? [...objects, ...others] : leaves;
    let drawn: Drawn = random.pick(kinds).call(this, depth - 1);
    if (random.chance(0.2)) drawn = this.nullable(drawn);
    if (random.chance(0.1)) drawn = { ...drawn, schema: { allOf: [drawn.schema] } };
    if (random.chance(0.1)) drawn.schema.title = random.pick(["Thing", "String", "JSON", "Query"]);
    return random.chance(0.25) ? this.named(drawn) : drawn;
  }

  private among(schema: object, values: unknown[]): Drawn {
    return { schema: { ...schema }, value: () => this.random.pick(values) };
  }

  private text(): Drawn {
    const format = this.random.pick(FORMATS);
    const more = this.random.pick([
      {},
      { format },
      { minLength: 1 },
      { maxLength: 20 },
      { pattern: "^[^x]*$" },
    ]);
    const example = this.random.pick([{}, { example: "2020-01-02" }]);
    return this.among(
      { type: "string", ...more, ...example },
      TEXTS.slice("minLength" in more ? 1 : 0),
    );
  }

  private number(): Drawn {
    return this.among(...this.random.pick(NUMBERS));
  }

  private boolean(): Drawn {
    return this.among({ type: "boolean" }, [true, false]);
  }

  private enumeration(): Drawn {
    const odd = this.random.chance(0.2) ? [null, { a: 1 }, [1]] : [];
    const values = this.some([...ENUM_VALUES.keys(), ...odd]);
    const isConst = this.version === "3.1.0" && values.length === 1;
    const type = values.every((each) => typeof each === "string") && { type: "string" };
    return this.among({ ...type, ...(isConst ? { const: values[0] } : { enum: values }) }, values);
  }

  private anything(): Drawn {
    const tuple = { type: "array", prefixItems: [{ type: "integer" }], items: { type: "array" } };
    const newer: [object, unknown[]][] = [
      [{ type: ["string", "integer", "array"] }, [1, "a", [{}]]],
      [tuple, [[1, [2]]]],
    ];
    return this.among(...this.random.pick([...FREE, ...(this.version === "3.1.0" ? newer : [])]));
  }

  private nullable({ schema, value }: Drawn): Drawn {
    const orNull = (): unknown => (this.random.chance(0.4) ? null : value());
    const isPlain = schema.type && !["enum", "const", "anyOf", "oneOf"].some((k) => k in schema);
    if (this.version === "3.0.3") {
      return isPlain ? { schema: { ...schema, nullable: true }, value: orNull } : { schema, value };
    }
    const wrapped = { [this.random.pick(["anyOf", "oneOf"])]: [schema, { type: "null" }] };
    const listed = { ...schema, type: [schema.type, "null"].flat() };
    return { schema: isPlain && this.random.chance(0.5) ? listed : wrapped, value: orNull };
  }

  private named({ schema, value }: Drawn, name = `Schema${this.count++}`): Drawn {
    this.components[name] = schema;
    return { schema: { $ref: `#/components/schemas/${name}` }, value };
  }

  private list(depth: number): Drawn {
    const item = this.draw(depth);
    const value = (): unknown[] => this.random.several(0, 2, item.value);
    return { schema: { type: "array", items: item.schema }, value };
  }

  private object(
    depth: number,
    fixed: [string, Drawn][] = [],
    names = this.names(),
    mayBeOpen = true,
  ): Drawn {
    const { random } = this;
    const free = names.filter((name) => !fixed.some(([taken]) => taken === name));
    const all = [...fixed, ...free.map((name): [string, Drawn] => [name, this.draw(depth)])];
    const required = all.filter((each) => fixed.includes(each) || random.chance(0.4));
    const extras = mayBeOpen && random.chance(0.2) ? this.draw(depth) : undefined;
    const oneWay = () => random.chance(0.1) && { [random.pick(["readOnly", "writeOnly"])]: true };
    const open = random.chance(0.7) ? "additionalProperties" : "patternProperties";
    const schema = {
      type: "object",
      properties: Object.fromEntries(all.map(([k, v]) => [k, { ...v.schema, ...oneWay() }])),
      required: required.map(([name]) => name),
      ...(extras && {
        [open]: open === "patternProperties" ? { "^more": extras.schema } : extras.schema,
      }),
    };
    const value = (): object => {
      const given = all.filter((each) => required.includes(each) || random.chance(0.6));
      const entries = [...given, ...(extras ? [["more-1", extras] as const] : [])];
      return Object.fromEntries(entries.map(([name, each]) => [name, each.value()]));
    };
    return { schema, value };
  }

  /** Two objects for one value, which may both speak of its `size`. */
  private halves(depth: number): { parts: Drawn[]; value(): object } {
    const [a, b, c, d] = this.random.sample(
      [...PROPERTIES.keys()].filter((k) => k !== "size"),
      4,
    );
    const sizes = this.random.chance(0.5) && [a!, b!].map((k) => this.object(0, [], [k], false));
    const parts = [
      [a!, b!],
      [c!, d!],
    ].map((names, index) =>
      this.object(depth, sizes ? [["size", sizes[index]!]] : [], names, false),
    );
    const value = (): object => {
      const [first, second] = parts.map((each) => each.value() as any);
      return { ...first, ...second, ...(sizes && { size: { ...first.size, ...second.size } }) };
    };
    return { parts, value };
  }

  private extension(depth: number): Drawn {
    const { parts, value } = this.halves(depth);
    return { schema: { allOf: [this.named(parts[0]!).schema, parts[1]!.schema] }, value };
  }

  /** An object that needs one of two properties, or may have those of another. */
  private either(depth: number): Drawn {
    const key = this.random.pick(["anyOf", "oneOf"]);
    if (this.random.chance(0.5)) {
      const both = ["id", "name"].map((name): [string, Drawn] => [name, this.draw(depth)]);
      const { schema } = this.object(depth, both, [], false);
      const value = (): object =>
        Object.fromEntries(this.some(both).map(([name, each]) => [name, each.value()]));
      const branches = [{ required: ["id"] }, { required: ["name"] }];
      return { schema: { ...schema, required: [], [key]: branches }, value };
    }
    const { parts, value } = this.halves(depth);
    const other = { properties: { other: { type: "integer" } }, required: ["other"] };
    return {
      schema: { ...parts[0]!.schema, [key]: [parts[1]!.schema, other] },
      value: () =>
        this.random.chance(0.5) ? value() : { ...(parts[0]!.value() as object), other: 1 },
    };
  }

  private choice(depth: number): Drawn {
    const kind = this.random.pick([this.draw, this.draw, this.object, this.list]);
    const members = this.random.several(2, 3, () => kind.call(this, depth));
    const schema = { [this.random.pick(["anyOf", "oneOf"])]: members.map((each) => each.schema) };
    return { schema, value: () => this.random.pick(members).value() };
  }

  /** Objects that differ in a tag, with a discriminator or none, and a mapping or none. */
  private tagged(depth: number): Drawn {
    const names = [`Song${this.count}`, `Talk${this.count++}`];
    const isMapped = this.random.chance(0.5);
    const tags = isMapped ? ["song", "talk"] : names;
    const shared = this.names();
    const members = tags.map((tag, index) => {
      const kind = this.among({ type: "string", enum: [tag] }, [tag]);
      return this.named(this.object(depth, [["kind", kind]], shared), names[index]);
    });
    const mapping = isMapped && { mapping: { song: members[0]!.schema.$ref, talk: names[1] } };
    const told = this.random.chance(0.7) && { discriminator: { propertyName: "kind", ...mapping } };
    const schema = { oneOf: members.map((each) => each.schema), ...told };
    return { schema, value: () => this.random.pick(members).value() };
  }

  /** A parent with a discriminator, and its subtypes. */
  private inherited(depth: number): Drawn {
    const name = `Pet${this.count++}`;
    const tag = this.among({ type: "string" }, [name]);
    const base = this.object(depth, [["kind", tag]], ["id"], false);
    const mapping = this.random.chance(0.5) && { mapping: { [`${name}Cat`]: `${name}Cat` } };
    base.schema.discriminator = { propertyName: "kind", ...mapping };
    const parent = this.named(base, name);
    const subtypes = ["Cat", "Dog"].map((animal) => {
      const own = this.object(depth, [], this.some(["name", "size", "2fa"]), false);
      const value = () => ({
        ...(own.value() as object),
        ...(base.value() as object),
        kind: name + animal,
      });
      return this.named({ schema: { allOf: [parent.schema, own.schema] }, value }, name + animal);
    });
    return {
      schema: { ...parent.schema },
      value: () => this.random.pick([parent, ...subtypes]).value(),
    };
  }

  private recursive(depth: number): Drawn {
    const name = `Tree${this.count++}`;
    const self = { $ref: `#/components/schemas/${name}` };
    const leaf = this.random.pick([this.draw, this.object]).call(this, depth);
    const isList = this.random.chance(0.3);
    const branch = isList
      ? { type: "array", items: self }
      : { type: "object", required: ["then"], properties: { ["then" as string]: self } };
    const value = (): unknown => {
      if (this.random.chance(0.5)) return leaf.value();
      return isList ? [value()] : { ["then" as string]: value() };
    };
    const schema = { [this.random.pick(["anyOf", "oneOf"])]: [leaf.schema, branch] };
    return this.named({ schema, value }, name);
  }

  private names(): string[] {
    return this.some([...PROPERTIES.keys()]);
  }

  private some<Item>(items: Item[]): Item[] {
    return this.random.sample(items, this.random.between(1, 3));
  }
}
