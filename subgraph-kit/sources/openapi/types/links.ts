import { textOf } from "../../services/forwarding/values.js";
import type { Operation, Parameter } from "../document/operations.js";
import { type Json, objectAt, textAt, valueAt } from "../document/read-document.js";
import { canCall } from "../http/call.js";
import { graphqlName } from "../shapes/names.js";
import type { Model } from "../shapes/read-model.js";
import type { ObjectShape, Shape } from "../shapes/shape.js";
import type { Field } from "./object-fields.js";
import type { OperationFields } from "./operation-fields.js";
import type { Parent } from "./read-value.js";

export interface Link {
  readonly owner: ObjectShape;
  readonly name: string;
  readonly field: Field;
}

/** A field for each link of a response, on the response's object type. */
export function readLinks({ document, results, shapes }: Model, fields: OperationFields): Link[] {
  const operations = [...results.keys()];
  const targetOf = (link: Json): Operation | undefined => {
    const referred = valueAt(document.root, textAt(link, "operationRef") ?? "");
    const id = textAt(link, "operationId");
    return operations.findLast(
      ({ definition, field }) => definition === referred || (id && field === graphqlName(id)),
    );
  };
  return operations
    .flatMap(({ successes }) => successes)
    .flatMap(({ schema, links }) =>
      Object.entries(links).flatMap(([name, value]) => {
        const link = document.resolve(value);
        const target = targetOf(link);
        if (!schema || !target || !canCall(target, fields.resultOf(target))) return [];
        const field = linkField(link, target, fields);
        return objectsIn(shapes.of(schema)).map((owner) => ({
          owner,
          name: graphqlName(name),
          field,
        }));
      }),
    );
}

function objectsIn(shape: Shape): ObjectShape[] {
  if (shape.kind === "list") return objectsIn(shape.item);
  if (shape.kind === "union") return shape.members.flatMap((each) => objectsIn(each.shape));
  return shape.kind === "object" ? [shape] : [];
}

/** A link that gives no parameters takes the arguments of its operation. */
function linkField(link: Json, target: Operation, fields: OperationFields): Field {
  const own = fields.of(target);
  const given = Object.entries(objectAt(link, "parameters"));
  const expressionFor = ({ name, location, argument }: Parameter): unknown =>
    given.find(([key]) => [name, `${location}.${name}`, argument].includes(key))?.[1];
  return {
    ...own,
    args: link.parameters ? {} : (own.args ?? {}),
    description: textAt(link, "description") ?? own.description,
    resolve(parent, args, context) {
      const passed = fields.valuesOf(target, args);
      const entries = target.parameters.map(
        (each) =>
          [each, evaluate(expressionFor(each), parent) ?? passed.parameters.get(each)] as const,
      );
      // A parent that lacks the value leads nowhere.
      if (entries.some(([{ location }, value]) => location === "path" && (value ?? "") === "")) {
        return null;
      }
      const body = passed.body ?? evaluate(link.requestBody, parent);
      return fields.call(target, { parameters: new Map(entries), body }, context);
    },
  };
}

/** A runtime expression, a text with some in braces, or a constant. */
function evaluate(expression: unknown, parent: Parent): unknown {
  if (typeof expression !== "string") return expression;
  if (!expression.startsWith("$")) {
    const inText = (_all: string, inner: string): string =>
      String(textOf(evaluate(inner, parent)) ?? "");
    return expression.replace(/\{(\$[^}]+)\}/g, inText);
  }
  const { operation, values, status } = parent.call;
  if (expression === "$method") return operation.method;
  if (expression === "$statusCode") return status;
  const [, side, source, rest = ""] = /^\$(request|response)\.(\w+)(.*)$/.exec(expression) ?? [];
  if (source === "body") {
    const pointer = rest.startsWith("#") ? rest : `#${rest.replaceAll(".", "/")}`;
    return valueAt(side === "request" ? values.body : parent.value, pointer);
  }
  if (side !== "request") return undefined;
  const name = rest.slice(1);
  const parameter = operation.parameters.find(
    (each) => each.location === source && each.name.toLowerCase() === name.toLowerCase(),
  );
  // The parent may have come from an operation that has no such parameter.
  return parameter ? values.parameters.get(parameter) : valueAt(parent.value, `#/${name}`);
}
