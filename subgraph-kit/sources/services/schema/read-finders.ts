import {
  type ASTNode,
  type DocumentNode,
  doTypesOverlap,
  type FieldNode,
  type GraphQLInputType,
  type GraphQLObjectType,
  type GraphQLSchema,
  getNamedType,
  getNullableType,
  isCompositeType,
  isLeafType,
  isListType,
  isObjectType,
  isScalarType,
  Kind,
  KnownArgumentNamesRule,
  ProvidedRequiredArgumentsRule,
  parse,
  TypeInfo,
  ValuesOfCorrectTypeRule,
  type VariableNode,
  validate,
  visit,
  visitWithTypeInfo,
} from "graphql";
import { didYouMean } from "../../../../common/did-you-mean.js";
import { messageOf } from "../../../../common/message-of.js";
import { InputError } from "../../../../common/problem.js";
import type { ServiceEntry } from "../service.js";
import type { ExposedType, Exposure, OutputField } from "./exposure.js";

/** How a service finds an entity by one of its keys. */
export interface ServiceFinder {
  readonly type: ExposedType;
  /** The subgraph's name for each of the key's fields, by the service's. Nested: `shop.id`. */
  readonly key: ReadonlyMap<string, string>;
  /** The root field, and then the fields that lead from it to the entities. */
  readonly steps: readonly FinderStep[];
  /** Whether one call takes many keys. */
  readonly takesList: boolean;
  /** Whether the key is fetched only where it is needed. */
  readonly isKeyCostly?: boolean;
}

export interface FinderStep {
  readonly field: OutputField;
  readonly node: FieldNode;
}

type Fail = (fault: string) => never;

const ARGUMENT_RULES = [
  KnownArgumentNamesRule,
  ProvidedRequiredArgumentsRule,
  ValuesOfCorrectTypeRule,
];

/** Reads `finders`, such as `users(filter: { id: { in: [$id] } }) { nodes }`. */
export function readFinders(entry: ServiceEntry, exposure: Exposure): ServiceFinder[] {
  const objects = [...exposure.types.values()].filter(({ original }) => isObjectType(original));
  return Object.entries(entry.config.finders).flatMap(([name, texts]) =>
    texts.map((text, index) => {
      const fail: Fail = (fault) => {
        const place = entry.placeOf("finders", name, index);
        throw new InputError({ message: `The finder of "${name}" ${fault}`, place });
      };
      const type = objects.find(({ original }) => original.name === name);
      if (type) return readFinder(text, type, exposure, fail);
      const hint = didYouMean(
        name,
        objects.map(({ original }) => original.name),
      );
      return fail(`is for no object type of "${entry.name}", or for a hidden one.${hint}`);
    }),
  );
}

function readFinder(
  text: string,
  type: ExposedType,
  exposure: Exposure,
  fail: Fail,
): ServiceFinder {
  const { schema } = exposure;
  const document = parseFinder(text, fail);
  const steps = stepsOf(document, schema.getQueryType(), fail);
  const [invalid] = validate(schema, withoutJoinedLists(document, schema), ARGUMENT_RULES);
  if (invalid) fail(`has a wrong argument. ${invalid.message}`);

  const usage = new TypeInfo(schema);
  const Variable = ({ name }: VariableNode): void => {
    if (!isListType(getNullableType(usage.getInputType()))) return;
    fail(`has "$${name.value}" where the service takes a list, so write "[$${name.value}]".`);
  };
  visit(document, visitWithTypeInfo(usage, { Variable }));

  const found = getNamedType(steps.at(-1)?.field.type);
  const wanted = type.original as GraphQLObjectType;
  if (!isCompositeType(found) || !doTypesOverlap(schema, found, wanted)) {
    fail(`gives "${found}". If the entities are inside it, say where, as in "… { nodes }".`);
  }

  const uses = variablesIn(document);
  if (uses.length === 0) fail('names no key. Write each of its fields as a variable: "$id".');
  const lists = new Set(uses.map(({ list }) => list));
  const [list] = lists;
  if (lists.size > 1 || (list && (list.kind !== Kind.LIST || list.values.length > 1))) {
    fail(
      'must have all its variables in one list of one item, such as "[$id]", or none in a list.',
    );
  }
  const key = new Map(uses.map(({ name }) => [name, keyField(name, type, fail)]));
  return { type, key, steps, takesList: list !== undefined };
}

/** A list where the service takes a text stands for its items with commas between them: `ids=1,2`. */
export function takesText(type: GraphQLInputType | null | undefined): boolean {
  const nullable = getNullableType(type);
  return isScalarType(nullable) && (nullable.name === "String" || !!nullable.extensions.isText);
}

function withoutJoinedLists(document: DocumentNode, schema: GraphQLSchema): DocumentNode {
  const usage = new TypeInfo(schema);
  const ListValue = (): ASTNode | undefined =>
    takesText(usage.getParentInputType()) ? { kind: Kind.STRING, value: "" } : undefined;
  return visit(document, visitWithTypeInfo(usage, { ListValue }));
}

function parseFinder(text: string, fail: Fail): DocumentNode {
  try {
    return parse(`{${text}\n}`);
  } catch (error) {
    return fail(`cannot be read. ${messageOf(error)}`);
  }
}

function stepsOf({ definitions }: DocumentNode, query: unknown, fail: Fail): FinderStep[] {
  const [operation] = definitions;
  const steps: FinderStep[] = [];
  let selections =
    operation && "selectionSet" in operation ? operation.selectionSet.selections : [];
  for (let parent = query; selections.length > 0; ) {
    const [node] = selections;
    if (node?.kind !== Kind.FIELD || selections.length > 1 || definitions.length > 1) {
      fail("must name one field at each level.");
    }
    const name = node.name.value;
    const fields = isObjectType(parent) ? parent.getFields() : {};
    const field = Object.hasOwn(fields, name) ? fields[name] : undefined;
    const hint = didYouMean(name, Object.keys(fields));
    if (!field) fail(`names "${name}", which is not a field of "${parent}".${hint}`);
    steps.push({ field, node });
    parent = getNamedType(field.type);
    selections = node.selectionSet?.selections ?? [];
  }
  return steps;
}

/** Each variable, with the innermost list that it stands in. */
function variablesIn(root: ASTNode): { name: string; list: ASTNode | undefined }[] {
  const uses: ReturnType<typeof variablesIn> = [];
  const lists: ASTNode[] = [];
  visit(root, {
    ListValue: { enter: (node) => void lists.push(node), leave: () => void lists.pop() },
    Variable: ({ name }) => void uses.push({ name: name.value, list: lists.at(-1) }),
  });
  return uses;
}

/** Whether a list in a finder is the one that gets an item for each key. */
export function isListOfKeys(list: ASTNode): boolean {
  const [use] = variablesIn(list);
  return use?.list === list;
}

function keyField(variable: string, { fields }: ExposedType, fail: Fail): string {
  const leaves = [...fields].filter(([, field]) => isLeafType(getNullableType(field.type)));
  const [name] = leaves.find(([, field]) => field.name === variable) ?? [];
  if (name) return name;
  const hint = didYouMean(
    variable,
    leaves.map(([, field]) => field.name),
  );
  return fail(`has "$${variable}", which is not one of its visible scalar or enum fields.${hint}`);
}
