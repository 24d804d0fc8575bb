import {
  type GraphQLArgument,
  type GraphQLInputField,
  type GraphQLNamedType,
  type GraphQLType,
  getNamedType,
  isListType,
  isNonNullType,
  isScalarType,
} from "graphql";
import type { FieldSet } from "../../schema/field-set.js";
import type { Project } from "../project.js";
import { type BoundModel, bindModels } from "./bind-models.js";
import { findReferences } from "./find-references.js";
import { readScalarTypes, type ScalarType } from "./scalar-types.js";
import { inline, operand, type Property } from "./syntax.js";
import { TypeNames } from "./type-names.js";
import { globalsIn, readTypeReference } from "./type-reference.js";

type Side = "input" | "model" | "result";

const LISTS: Record<Side, (item: string) => string> = {
  input: (item) => `${operand(item)}[]`,
  model: (item) => `readonly ${operand(item)}[]`,
  result: (item) => `readonly $.MaybePromise<${item}>[]`,
};

/** Spells the schema's types in TypeScript, and collects the declarations of the module. */
export class TypePrinter {
  readonly names: TypeNames;
  readonly declarations: string[] = [];
  /** For some types, the name of a looser model that resolvers may return. */
  readonly references = new Map<GraphQLNamedType, string>();

  private constructor(
    readonly project: Project,
    readonly models: ReadonlyMap<string, BoundModel>,
    readonly scalars: ReadonlyMap<string, ScalarType>,
    /** The user's part of the context. */
    readonly context: string | undefined,
  ) {
    const written = [
      ...[...models.values()].map(({ code }) => code),
      ...[...scalars.values()].flatMap(({ input, result }) => [input, result]),
      context ?? "",
    ];
    const declared = project.types.filter((type) => !isScalarType(type)).map(({ name }) => name);
    this.names = new TypeNames(declared, written.flatMap(globalsIn));
    for (const type of findReferences(project, models)) {
      this.references.set(type, this.names.claim(`${type.name}Reference`));
    }
  }

  static async create(project: Project): Promise<TypePrinter> {
    const { value, placeOf } = project.config;
    const models = await bindModels(project);
    const scalars = await readScalarTypes(project, models);
    const context = value.context
      ? await readTypeReference(value.context, placeOf(["context"]), project)
      : undefined;
    return new TypePrinter(project, models, scalars, context?.code);
  }

  /** A value of `type`. On the way out, `undefined` is as good as null. */
  print(type: GraphQLType, side: Side, named = this.named(getNamedType(type), side)): string {
    const inner = isNonNullType(type) ? type.ofType : type;
    const code = isListType(inner) ? LISTS[side](this.print(inner.ofType, side, named)) : named;
    if (isNonNullType(type) || code === "unknown") return code;
    return side === "input" ? `${code} | null` : `${code} | null | undefined`;
  }

  /** Absent differs from null, and a value with a default is never absent. */
  input(value: GraphQLArgument | GraphQLInputField): Property {
    const optional = !isNonNullType(value.type) && value.defaultValue === undefined;
    return { name: value.name, type: this.print(value.type, "input"), optional, about: value };
  }

  /** The properties that a key or a `@requires` selects. */
  selected({ fields }: FieldSet): Property[] {
    return fields.map(({ name, definition, children, optional = false }) => {
      const type = this.print(definition.type, "input", children && this.selection(children));
      return { name, type, optional, about: name === "__typename" ? undefined : definition };
    });
  }

  private selection(fieldSet: FieldSet, isCase = false): string {
    if (fieldSet.cases) {
      const cases = [...fieldSet.cases.values()].map((each) => this.selection(each, true));
      return cases.join(" | ") || "never";
    }
    const all = this.selected(fieldSet);
    const others = all.filter(({ name }) => name !== "__typename");
    const typename = { name: "__typename", type: `"${fieldSet.type.name}"` };
    return inline(isCase || others.length < all.length ? [typename, ...others] : others);
  }

  named(type: GraphQLNamedType, side: Side): string {
    const reference = side === "result" ? this.references.get(type) : undefined;
    return reference ?? this.scalars.get(type.name)?.[side] ?? this.names.of(type);
  }
}
