import {
  astFromValue,
  type GraphQLArgumentConfig,
  type GraphQLFieldConfigArgumentMap,
  type GraphQLInputType,
  GraphQLNonNull,
} from "graphql";
import { isJsonObject, jsonIn } from "../../../../common/json.js";
import { BODY_ARGUMENT, type Operation, type Parameter } from "../document/operations.js";
import { type Json, ownValue, textAt } from "../document/read-document.js";
import type { Schema } from "../document/schema.js";
import { type ApiContext, type Call, callOperation } from "../http/call.js";
import type { Values } from "../http/write-request.js";
import { noteOf } from "../shapes/keywords.js";
import { MixedLists } from "../shapes/mixed-lists.js";
import { graphqlName } from "../shapes/names.js";
import { mayBeNull, outlineOf, slotOf } from "../shapes/outline.js";
import type { Model } from "../shapes/read-model.js";
import type { Shape } from "../shapes/shape.js";
import type { InputTypes } from "./input-types.js";
import { DEPRECATED, type Field } from "./object-fields.js";
import type { OutputTypes } from "./output-types.js";

/** The root field of each operation. */
export class OperationFields {
  private readonly mixed: MixedLists;

  constructor(
    private readonly model: Model,
    private readonly inputs: InputTypes,
    private readonly outputs: OutputTypes,
  ) {
    this.mixed = new MixedLists(model.shapes);
  }

  of(operation: Operation): Field {
    const { definition } = operation;
    return {
      type: this.outputs.of(this.resultOf(operation)),
      args: this.argumentsOf(operation),
      description: textAt(definition, "description") ?? textAt(definition, "summary"),
      deprecationReason: definition.deprecated === true ? DEPRECATED : undefined,
      resolve: (_root, args, context) =>
        this.call(operation, this.valuesOf(operation, args), context),
    };
  }

  async call(operation: Operation, values: Values, context: ApiContext): Promise<unknown> {
    const shape = this.resultOf(operation);
    const call = await callOperation(operation, values, shape, context);
    if (!call || call.body === null) return null;
    const { reader } = this.outputs;
    const own = this.shapeFor(call);
    if (shape.kind === "union") return reader.asParent(own ?? shape, call.body, call);
    const isAlone = shape.kind === "list" && shape.item.kind === "union" && isJsonObject(call.body);
    return reader.read(shape, isAlone ? [call.body] : call.body, call);
  }

  resultOf(operation: Operation): Shape {
    return this.mixed.ofResult(this.model.results.get(operation) as Schema);
  }

  valuesOf({ parameters, body }: Operation, args: Json): Values {
    const { shapes } = this.model;
    const toApi = (shape: Shape, name: string): unknown =>
      this.inputs.toApi(shape, ownValue(args, name));
    const content = body && toApi(shapes.of(body.schema), BODY_ARGUMENT);
    const takesNull = body && mayBeNull(slotOf(body.schema));
    return {
      parameters: new Map(parameters.map((p) => [p, toApi(this.mixed.ofParameter(p), p.argument)])),
      body: content === null && !takesNull ? undefined : content,
    };
  }

  /** Where statuses have different schemas, the status says which member of the union it is. */
  private shapeFor({ operation, status }: Call): Shape | undefined {
    const named = [String(status), "2XX"].flatMap(
      (key) => operation.successes.find((each) => each.status.toUpperCase() === key)?.schema ?? [],
    );
    const shape = named[0] && this.model.shapes.of(named[0]);
    return shape?.kind === "scalar" && shape.name === "Void" ? undefined : shape;
  }

  private argumentsOf({ parameters, body }: Operation): GraphQLFieldConfigArgumentMap {
    const { shapes } = this.model;
    const args = new Map<string, GraphQLArgumentConfig>();
    for (const parameter of parameters) {
      const { schema, definition, argument } = parameter;
      args.set(argument, {
        type: this.typeOf(this.mixed.ofParameter(parameter), schema, !!definition.required),
        description: textAt(definition, "description") ?? textAt(schema.keywords, "description"),
        defaultValue: this.defaultOf(parameter),
      });
    }
    if (!body) return Object.fromEntries(args);
    const type = this.typeOf(shapes.of(body.schema), body.schema, body.isRequired);
    args.set(BODY_ARGUMENT, { type, description: body.description });
    // Clients of version 0.1 had to pass this, so it is still accepted.
    const unused =
      body.isRequired && parameters[0] && body.parameter && graphqlName(body.parameter);
    if (unused && !args.has(unused)) {
      const deprecationReason = `It is not sent. Use \`${BODY_ARGUMENT}\`.`;
      args.set(unused, { type: this.inputs.of(shapes.json), deprecationReason });
    }
    return Object.fromEntries(args);
  }

  private typeOf(shape: Shape, schema: Schema, isRequired: boolean): GraphQLInputType {
    const type = this.inputs.of(shape);
    return isRequired && !mayBeNull(slotOf(schema)) ? new GraphQLNonNull(type) : type;
  }

  /** Left to the API if it is empty, an object, or not of its own type. */
  private defaultOf(parameter: Parameter): unknown {
    const { schema } = parameter;
    const shape = this.mixed.ofParameter(parameter);
    const written = noteOf(schema, "default");
    const isText = outlineOf(schema).types?.includes("string") ?? true;
    const value = typeof written === "string" && !isText ? jsonIn(written) : written;
    if (!value || [value].flat().some((each) => typeof each === "object")) return undefined;
    try {
      const fitted = shape.kind === "list" ? [value].flat() : value;
      return astFromValue(fitted, this.inputs.of(shape)) ? fitted : undefined;
    } catch {
      return undefined;
    }
  }
}
