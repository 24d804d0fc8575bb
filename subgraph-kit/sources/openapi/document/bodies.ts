import { type Json, listAt, type OpenapiDocument, objectAt, textAt } from "./read-document.js";
import { newSchema, type Schema, type SchemaReader } from "./schema.js";

export const FORM = "application/x-www-form-urlencoded";
export const JSON_TYPE = "application/json";

export interface RequestBody {
  readonly mediaType: string;
  readonly schema: Schema;
  readonly isRequired: boolean;
  readonly description?: string | undefined;
  /** For a form, the style of each property. */
  readonly encoding: Json;
  /** In Swagger 2, the name of its parameter. */
  readonly parameter?: string | undefined;
}

/** A response with a 2xx status. */
export interface Success {
  readonly status: string;
  /** Undefined if the document does not say what the body is. */
  readonly schema: Schema | undefined;
  readonly mediaTypes: readonly string[];
  readonly links: Json;
}

export interface Readers {
  readonly document: OpenapiDocument;
  readonly schemas: SchemaReader;
}

export function isJsonType(mediaType: string): boolean {
  return mediaType.includes("json");
}

export function canSend(mediaType: string): boolean {
  return isJsonType(mediaType) || mediaType.startsWith(FORM) || mediaType.startsWith("text/plain");
}

export function readRequestBody(
  readers: Readers,
  operation: Json,
  parameters: readonly Json[],
): RequestBody | undefined {
  const body = readers.document.resolve(operation.requestBody);
  const given = objectAt(body, "content");
  const content = given["*/*"]
    ? { ...given, [JSON_TYPE]: given[JSON_TYPE] ?? given["*/*"] }
    : given;
  const mediaType = preferred(Object.keys(content));
  if (!mediaType) return swaggerBody(readers, operation, parameters);
  const { schema = mediaType.startsWith("text/") ? { type: "string" } : {} } = objectAt(
    content,
    mediaType,
  );
  return {
    mediaType,
    schema: readers.schemas.read(schema),
    isRequired: body.required === true,
    description: textAt(body, "description"),
    encoding: objectAt(content[mediaType], "encoding"),
  };
}

/** Swagger 2 has the body, or each field of a form, among the parameters. */
function swaggerBody(
  { document, schemas }: Readers,
  operation: Json,
  parameters: readonly Json[],
): RequestBody | undefined {
  const consumes = listAt(operation.consumes ? operation : document.root, "consumes").map(String);
  const body = parameters.find((each) => each.in === "body");
  if (body) {
    return {
      mediaType: preferred(consumes.map((each) => each.replace("*/*", JSON_TYPE))) ?? JSON_TYPE,
      schema: schemas.read(body.schema),
      isRequired: body.required === true,
      description: textAt(body, "description"),
      encoding: {},
      parameter: textAt(body, "name"),
    };
  }
  const fields = parameters.filter((each) => each.in === "formData");
  if (fields.length === 0) return undefined;
  const isMultipart = consumes.includes("multipart/form-data") && !consumes.includes(FORM);
  const isUpload = isMultipart || fields.some(({ type }) => type === "file");
  const required = fields.filter((each) => each.required).map(({ name }) => name);
  const properties = Object.fromEntries(
    fields.map(({ name, type, format, items, description, enum: values }) => [
      name,
      { type, format, items, description, enum: values },
    ]),
  );
  return {
    mediaType: isUpload ? "multipart/form-data" : FORM,
    schema: schemas.read({ type: "object", properties, required }),
    isRequired: required.length > 0,
    encoding: Object.fromEntries(fields.map((each) => [each.name, each])),
  };
}

function preferred(mediaTypes: readonly string[]): string | undefined {
  const structured = mediaTypes.find((each) => isJsonType(each) || each.startsWith(FORM));
  return structured ?? mediaTypes.find(canSend) ?? mediaTypes[0];
}

/** Those that have a body, if there are any. An empty answer is null whatever the type. */
export function readSuccesses(readers: Readers, operation: Json): Success[] {
  const all = Object.entries(objectAt(operation, "responses"))
    .filter(([status]) => status.startsWith("2"))
    .map(([status, value]) => readSuccess(readers, operation, status, value));
  const withBody = all.filter(({ schema, mediaTypes }) => schema || mediaTypes.length > 0);
  return withBody.length > 0 ? withBody : all;
}

function readSuccess(readers: Readers, operation: Json, status: string, value: unknown): Success {
  const response = readers.document.resolve(value);
  const schemaIn = (owner: unknown): Schema | undefined => {
    const schema = objectAt(owner, "schema");
    return Object.keys(schema).length > 0 ? readers.schemas.read(schema) : undefined;
  };
  const links = objectAt(response, "links");
  const content = objectAt(response, "content");
  const offered = Object.keys(content);
  if (offered.length === 0) {
    const schema = schemaIn(response);
    return {
      status,
      links,
      schema,
      mediaTypes: schema ? toAccept(listAt(operation, "produces")) : [],
    };
  }
  const mediaTypes = toAccept(offered);
  const oneOf = mediaTypes.flatMap(
    (each) =>
      schemaIn(content[each]) ?? (each.startsWith("text") ? newSchema({ type: "string" }) : []),
  );
  const schema = oneOf.length > 1 ? newSchema({}, { oneOf }) : oneOf[0];
  return { status, links, schema, mediaTypes };
}

function toAccept(offered: readonly unknown[]): string[] {
  const all = offered.map(String);
  return all.some(isJsonType) ? all.filter(isJsonType) : all.slice(0, 1);
}
