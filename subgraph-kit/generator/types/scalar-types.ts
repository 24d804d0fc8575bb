import { isScalarType } from "graphql";
import type { Problem } from "../../../common/problem.js";
import type { Project } from "../project.js";
import type { BoundModel } from "./bind-models.js";
import { readTypeReference } from "./type-reference.js";

export interface ScalarType {
  /** What arguments, keys and required fields hold. */
  readonly input: string;
  /** What generated models hold. */
  readonly model: string;
  /** What resolvers may return. */
  readonly result: string;
  /** The user chose the type, so a value may need their parser to become one. */
  readonly isChosen?: boolean;
}

const plain = (type: string): ScalarType => ({ input: type, model: type, result: type });

const SPECIFIED: [string, ScalarType][] = [
  ["ID", { input: "string", model: "string", result: "string | number" }],
  ["String", plain("string")],
  ["Int", plain("number")],
  ["Float", plain("number")],
  ["Boolean", plain("boolean")],
];

const PARSED_BY_THE_KIT: [string, ScalarType][] = [
  ["DateTime", { input: "Date", model: "Date", result: "Date | string" }],
  ["UUID", plain("string")],
  ["Int64", { input: "bigint", model: "bigint", result: "bigint | number | string" }],
  ["Password", { input: "$.Password", model: "never", result: "never" }],
];

const UPLOAD: ScalarType = { input: "$.Upload", model: "never", result: "never" };

/** Another host runs none of the kit's parsers. */
const AS_JSON: [string, ScalarType][] = [
  ["DateTime", plain("string")],
  ["UUID", plain("string")],
  ["Int64", plain("number | string")],
  ["Password", plain("string")],
];

/** The TypeScript types of each scalar in the schema. One that nobody describes is `unknown`. */
export async function readScalarTypes(
  project: Project,
  models: ReadonlyMap<string, BoundModel>,
): Promise<Map<string, ScalarType>> {
  const { value, placeOf } = project.config;
  const defaults = new Map([...SPECIFIED, ...(value.models_only ? AS_JSON : PARSED_BY_THE_KIT)]);
  if (value.server.uploads && !value.models_only) defaults.set("Upload", UPLOAD);
  const scalars = new Map<string, ScalarType>();
  for (const { name } of Object.values(project.subgraph.schema.getTypeMap()).filter(isScalarType)) {
    const bound = models.get(name);
    const fallback = defaults.get(name) ?? plain("unknown");
    scalars.set(name, bound ? { ...plain(bound.code), isChosen: true } : fallback);
  }

  for (const [name, setting] of Object.entries(value.scalars)) {
    const read = async (side: "input" | "output"): Promise<string> => {
      const text = typeof setting === "string" ? setting : setting[side];
      return (await readTypeReference(text, placeOf(["scalars", name]), project)).code;
    };
    const [input, output] = [await read("input"), await read("output")];
    scalars.set(name, { input, model: output, result: output, isChosen: true });
  }
  return scalars;
}

const RECEIVED = new Map([
  ["ID", "string"],
  ["Int", "number"],
  ["Float", "number"],
]);

/** Nothing parses a specified scalar into another primitive, so such a type would promise in vain. */
export function findUnparsedScalars({ config: { value, placeOf } }: Project): Problem[] {
  return Object.entries(value.models_only ? {} : value.scalars).flatMap(([name, setting]) => {
    const input = typeof setting === "string" ? setting : setting.input;
    const received = RECEIVED.get(name);
    if (!received || input === received || !/^(string|number|bigint)$/.test(input)) return [];
    const message = `Resolvers get each ${name} as a ${received}, never as a ${input}. Write { input: ${received}, output: ${input} }.`;
    return { message, place: placeOf(["scalars", name]) };
  });
}
