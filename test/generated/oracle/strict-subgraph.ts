import {
  type ExecutionResult,
  executeSync,
  type FieldNode,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  isAbstractType,
  isObjectType,
  Kind,
  parse,
  type SelectionSetNode,
  validate,
} from "graphql";
import { parseJson, stringifyJson } from "../../../common/json.js";
import { messageOf } from "../../../common/message-of.js";
import { parseFieldSet } from "../graph/field-set.js";
import { CONTEXT_ARGUMENT, type Field, fieldOf, type Graph, typeOf } from "../graph/model.js";
import { printSubgraph } from "../graph/print-sdl.js";
import type { Part } from "../graph/split-graph.js";
import { noteEntity, noteServed, type Usage } from "../usage.js";
import { executableSchema } from "./executable-schema.js";
import { mapThings } from "./reference.js";
import { cutToShape, holds, identify, type Representation } from "./representations.js";
import { InputFailure, Thing, type World } from "./world.js";

/** What the subgraphs share while the gateway answers one operation. */
export interface Session {
  world: World;
  /** The `@override` labels that are on, or undefined if the gateway decides that. */
  labels: string[] | undefined;
  /** Requests that a real subgraph could not have answered, even if the client never notices. */
  violations: string[];
  usage: Usage;
}

interface Source {
  thing: Thing;
  /** Only an entity straight from `_entities` has one. */
  representation?: Representation;
  /** What the `@provides` above promise for this object. */
  provided: FieldNode[];
}

/** A subgraph that answers only what its schema entitles a gateway to ask. */
export class StrictSubgraph {
  readonly name: string;
  readonly sdl: string;
  private readonly schema: GraphQLSchema;

  constructor(
    private readonly graph: Graph,
    private readonly part: Part,
  ) {
    this.name = part.name;
    this.sdl = printSubgraph(graph, part);
    this.schema = executableSchema(this.sdl + entitiesSdl(part));
  }

  answer(body: string, session: Session): ExecutionResult {
    try {
      const { query, variables, operationName } = parseJson(body) as any;
      const document = parse(query);
      const [invalid] = validate(this.schema, document);
      if (invalid) throw invalid;
      const result = executeSync({
        schema: this.schema,
        document,
        operationName,
        variableValues: variables,
        typeResolver: (source: Source) => this.localName(source.thing),
        fieldResolver: (source, args, _context, info) =>
          this.recording(session, () => this.resolve(source, args, session, info)),
      });
      if (result.data === undefined) throw result.errors![0];
      return result;
    } catch (error) {
      session.violations.push(`${this.name} got an invalid request: ${messageOf(error)}`);
      return { errors: [{ message: messageOf(error) } as any] };
    }
  }

  /** The same subgraph as a schema that any executor can run, with a `session` in its context. */
  executable(): GraphQLSchema {
    const schema = executableSchema(this.sdl + entitiesSdl(this.part));
    for (const type of Object.values(schema.getTypeMap())) {
      if (isAbstractType(type)) type.resolveType = (source: Source) => this.localName(source.thing);
      if (!isObjectType(type) || type.name.startsWith("__")) continue;
      for (const field of Object.values(type.getFields())) {
        field.resolve = (source, args, { session }, info) =>
          this.recording(session, () => this.resolve(source ?? undefined, args, session, info));
      }
    }
    return schema;
  }

  /** Drawn failures are returned, so whatever is thrown is the gateway's fault. */
  private recording(session: Session, resolve: () => unknown): unknown {
    try {
      return resolve();
    } catch (error) {
      session.violations.push(`${this.name} was misused: ${messageOf(error)}`);
      return error;
    }
  }

  private resolve(
    parent: Source | undefined,
    args: any,
    session: Session,
    info: GraphQLResolveInfo,
  ): unknown {
    if (info.fieldName === "_entities") {
      return args.representations.map((sent: Representation) =>
        this.recording(session, () => this.entity(sent, session)),
      );
    }
    const type = typeOf(this.graph, info.parentType.name)!;
    const source = parent ?? { thing: new Thing(type, 0), provided: [] };
    const field = fieldOf(type, info.fieldName)!;
    const promised = source.provided.filter((node) => node.name.value === field.name);
    const isOwn = this.resolves(field, session.labels);
    if (!isOwn && promised.length === 0)
      throw new Error(`${info.parentType}.${field.name} is not resolved here.`);
    noteServed(session.usage, this.graph, field, isOwn);

    const { [CONTEXT_ARGUMENT]: inherited, ...ownArgs } = args;
    const inputs = field.requires ? this.required(source, field, session) : inherited;
    const sets = promised.flatMap((node) => node.selectionSet ?? []);
    if (field.provides?.subgraph === this.name) sets.push(parseFieldSet(field.provides.fields));
    return mapThings(session.world.value(source.thing, field, ownArgs, inputs), (thing) => ({
      thing,
      provided: sets.flatMap((set) => fieldsFor(thing, set)),
    }));
  }

  private entity(representation: Representation, session: Session): Source {
    const { thing, key } = identify(this.graph, this.part, session.world, representation);
    noteEntity(session.usage, thing.type, key, representation.__typename !== thing.type.name);
    return { thing, representation, provided: [] };
  }

  private resolves({ owners, override }: Field, labels: string[] | undefined): boolean {
    const isOwner = owners.includes(this.name);
    if (!override?.label) return isOwner;
    const isFormer = override.from === this.name;
    if (!labels) return isOwner || isFormer;
    return labels.includes(override.label) ? isOwner : isFormer;
  }

  private required({ thing, representation }: Source, field: Field, { world }: Session): unknown {
    const place = `${thing.type.name}.${field.name}`;
    if (!representation)
      throw new Error(`${place} has @requires, but was asked without a representation.`);
    const wanted = world.project(thing, field.requires!);
    // A gateway may still ask, for the sake of the entity's other fields, but must drop this answer.
    if (wanted instanceof InputFailure) return "made from a failed input";
    if (!holds(representation, wanted)) {
      throw new Error(
        `${place} requires ${stringifyJson(wanted)}, but got ${stringifyJson(representation)}.`,
      );
    }
    return cutToShape(representation, wanted);
  }

  /** Behind an `@interfaceObject`, a subgraph does not know the concrete type. */
  private localName({ type }: Thing): string {
    const disguise = this.graph.types.find(
      (other) =>
        other.objectIn.includes(this.name) && other.members[this.name]!.includes(type.name),
    );
    return (disguise ?? type).name;
  }
}

function fieldsFor(thing: Thing, set: SelectionSetNode): FieldNode[] {
  return set.selections.flatMap((node) => {
    if (node.kind === Kind.FIELD) return [node];
    const applies =
      node.kind === Kind.INLINE_FRAGMENT && node.typeCondition!.name.value === thing.type.name;
    return applies ? fieldsFor(thing, node.selectionSet) : [];
  });
}

function entitiesSdl({ name, types }: Part): string {
  const declared = [...types.keys()];
  const entities = declared.filter(
    (type) => type.kind === "entity" || type.objectIn.includes(name),
  );
  if (entities.length === 0) return "scalar _Any";
  const extend = declared.some((type) => type.name === "Query") ? "extend " : "";
  return `
    scalar _Any
    union _Entity = ${entities.map((type) => type.name).join(" | ")}
    ${extend}type Query { _entities(representations: [_Any!]!): [_Entity]! }`;
}
