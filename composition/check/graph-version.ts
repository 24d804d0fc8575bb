import { errorCauses, type Schema, Supergraph } from "@apollo/federation-internals";
import { type GraphQLSchema, parse, Source } from "graphql";
import { problemFromGraphQLError } from "../../common/graphql-problem.js";
import { messageOf } from "../../common/message-of.js";
import { InputError } from "../../common/problem.js";
import { readText } from "../../common/read-text.js";
import { linkedDirective } from "../linked-directive.js";

export interface Download {
  /** For messages. It holds no secret. */
  readonly name: string;
  read(): Promise<string>;
}

/** A supergraph before or after a change. */
export class GraphVersion {
  readonly api: GraphQLSchema;

  constructor(
    readonly sdl: string,
    readonly schema: Schema,
  ) {
    this.api = schema.toAPISchema().toGraphQLJSSchema({ includeDefer: true });
  }

  static async read(location: string, download?: (url: string) => Download): Promise<GraphVersion> {
    const remote = /^(https?:\/\/|apollo:)/i.test(location) ? download?.(location) : undefined;
    const file = remote?.name ?? location;
    const sdl = await (remote ? remote.read() : readText(file));
    try {
      const document = parse(new Source(sdl, file));
      return new GraphVersion(sdl, Supergraph.build(document, { supportedFeatures: null }).schema);
    } catch (error) {
      const [cause] = (error instanceof Error && errorCauses(error)) || [];
      const place = cause?.source?.name === file ? problemFromGraphQLError(cause).place : { file };
      const message = `This is not a supergraph, as "sennit compose" writes one. ${messageOf(cause ?? error)}`;
      throw new InputError({ message, place });
    }
  }

  /** The directive arguments of each use of a spec's directive on a type or field. */
  usesOf(coordinate: string, spec: string, name?: string): Record<string, unknown>[] {
    const directive = linkedDirective(this.schema, spec, name);
    const uses = directive && this.elementAt(coordinate)?.appliedDirectives;
    return (uses ?? []).filter((use) => use.name === directive?.name).map((use) => use.arguments());
  }

  /** The subgraphs that define the type, or resolve the field, that `coordinate` is or is in. */
  subgraphsOf(coordinate: string): string[] {
    const [type = "", member] = coordinate.split(/[.(]/);
    const ofField = this.usesOf(`${type}.${member}`, "join", "field").filter(
      ({ graph, external, usedOverridden }) => graph && !external && !usedOverridden,
    );
    const uses = ofField.length > 0 ? ofField : this.usesOf(type, "join", "type");
    const graphs = linkedDirective(this.schema, "join", "type")?.argument("graph")?.type;
    const enumName = graphs?.toString().replace("!", "");
    return uses.flatMap(({ graph }) =>
      this.usesOf(`${enumName}.${graph}`, "join", "graph").map(({ name }) => String(name)),
    );
  }

  elementAt(coordinate: string): ReturnType<Schema["elementByCoordinate"]> {
    const [typeName = "", member] = coordinate.split(".");
    const type = this.schema.type(typeName);
    if (!type || member === undefined) return type;
    if ("field" in type) return type.field(member);
    return "value" in type ? type.value(member) : undefined;
  }
}
