import { isObjectType } from "graphql";
import type { Problem } from "../../../../common/problem.js";
import { failOn } from "../../../schema/schema-error.js";
import type { ExposedService } from "./exposed-service.js";
import type { ExposedType } from "./exposure.js";
import { keywordOf, membersOf, printTypeReference } from "./print-type.js";

interface Side extends ExposedService {
  readonly type: ExposedType;
}

/** Types of one name in several services become one, if every field can then be had from each. */
export function checkSharedTypes(services: readonly ExposedService[]): void {
  failOn(clashesIn(services).map(({ problem }) => problem));
}

/** The names of the types that cannot become one. */
export function clashingTypes(services: readonly ExposedService[]): Set<string> {
  return new Set(clashesIn(services).map(({ name }) => name));
}

function clashesIn(services: readonly ExposedService[]): { name: string; problem: Problem }[] {
  return services.flatMap((later, index) =>
    services.slice(0, index).flatMap((earlier) =>
      [...later.exposure.types.values()].flatMap((type) => {
        const other = earlier.exposure.types.get(type.name);
        const fault = other && faultOf({ ...earlier, type: other }, { ...later, type });
        if (!fault) return [];
        const both = `"${earlier.entry.name}" and "${later.entry.name}" both have`;
        const message = `${both} ${fault} To keep them apart, use "prefix", "rename" or "hide".`;
        return [{ name: type.name, problem: { message, place: later.entry.placeOf() } }];
      }),
    ),
  );
}

function faultOf(a: Side, b: Side): string | undefined {
  const { name, original, fields } = a.type;
  const common = [...fields.keys()].filter((field) => b.type.fields.has(field));
  if (a.exposure.isRoot(original)) return common[0] && `"${name}.${common[0]}".`;
  if (keywordOf(original) !== keywordOf(b.type.original)) return `"${name}", of different kinds.`;

  const differing = common.find((field) => signatureOf(a, field) !== signatureOf(b, field));
  if (differing) return `"${name}.${differing}", with different types or arguments.`;
  if (isObjectType(original)) return unreachable(a, b) ?? unreachable(b, a);
  const members = ({ type, exposure }: Side): string =>
    [...membersOf(type, exposure).keys()].sort().join();
  return members(a) === members(b) ? undefined : `"${name}", with different members.`;
}

function signatureOf({ type, exposure }: Side, name: string): string {
  const field = type.fields.get(name);
  if (!field) return "";
  const args = exposure
    .argumentsOf(field)
    .map((each) => `${each.name}: ${printTypeReference(each.type, exposure)}`);
  return `(${args.sort()}) ${printTypeReference(field.type, exposure)}`;
}

/** An object from one service gets the other's fields through the other's finder. */
function unreachable(from: Side, to: Side): string | undefined {
  const lacking = [...to.type.fields.keys()].find((field) => !from.type.fields.has(field));
  const canFind = to.finders.some(
    ({ type, key }) => type === to.type && [...key.values()].every((f) => from.type.fields.has(f)),
  );
  if (!lacking || canFind) return undefined;
  return `"${to.type.name}", and only "${to.entry.name}" has its field "${lacking}". To merge them, give "${to.entry.name}" a finder by a key that both have.`;
}
