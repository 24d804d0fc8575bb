import { type GraphQLSchema, isInputObjectType, isScalarType } from "graphql";
import { didYouMean } from "../../common/did-you-mean.js";
import type { KeyPath, Problem } from "../../common/problem.js";
import { failOn } from "../schema/schema-error.js";
import type { LoadedSubgraphConfig } from "./load-subgraph-config.js";

/** A setting for a name that the schema does not have would otherwise do nothing, silently. */
export function checkNames({ value, placeOf }: LoadedSubgraphConfig, schema: GraphQLSchema): void {
  const problems: Problem[] = [];
  const expect = (name: string, known: readonly string[], what: string, path: KeyPath): void => {
    if (known.includes(name)) return;
    const message = `"${name}" is not ${what}.${didYouMean(name, known)}`;
    problems.push({ message, place: placeOf(path) });
  };

  const types = Object.keys(schema.getTypeMap());
  for (const [name, { fields = {} }] of Object.entries(value.models)) {
    expect(name, types, "a type in the schema", ["models", name]);
    const type = schema.getType(name);
    if (!type) continue;
    const known = "getFields" in type ? Object.keys(type.getFields()) : [];
    for (const [field, settings] of Object.entries(fields)) {
      const path = ["models", name, "fields", field];
      expect(field, known, `a field of "${name}"`, path);
      if (isInputObjectType(type) && Object.keys(settings).some((key) => key !== "tags")) {
        const message = `"${name}" is an input, which is not converted, so its fields take only "tags".`;
        problems.push({ message, place: placeOf(path) });
      }
    }
  }

  const custom = types.filter((name) => isScalarType(schema.getType(name)));
  const scalars = [...custom, "ID", "Int", "Float"];
  for (const name of Object.keys(value.scalars)) {
    expect(name, scalars, "a scalar in the schema", ["scalars", name]);
  }

  const directives = schema.getDirectives().map(({ name }) => name);
  for (const [index, name] of value.generation_only_directives.entries()) {
    expect(name, directives, "a directive in the schema", ["generation_only_directives", index]);
  }
  failOn(problems);
}
