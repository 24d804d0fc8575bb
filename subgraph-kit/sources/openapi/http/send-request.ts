import { GraphQLError } from "graphql";
import { isJsonObject, jsonIn } from "../../../../common/json.js";
import type { Connection, HttpRequest, HttpResponse } from "../../services/connection.js";
import type { Caller } from "../../services/service.js";

const LONGEST_DETAIL = 500;

/** The API answered, but not with success. */
export class StatusError extends GraphQLError {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message, { extensions: { code: "SERVICE_ERROR", status } });
  }
}

/** Rejects unless the status is 2xx. */
export async function sendRequest(
  connection: Connection,
  request: HttpRequest,
  caller: Caller,
): Promise<HttpResponse> {
  const response = await connection.send(request, caller);
  if (response.status < 200 || response.status >= 300) throw refusal(connection, response, caller);
  return response;
}

/** What a 4xx says is meant for the client. What any other status says may be the API's innards. */
function refusal(connection: Connection, { status, text }: HttpResponse, caller: Caller): Error {
  const said = `answered with status ${status}`;
  if (status < 400 || status >= 500) {
    return new StatusError(connection.failure(said, caller).message, status);
  }
  const json = jsonIn(text);
  const { detail, message, error, title } = isJsonObject(json)
    ? json
    : ({} as Record<string, unknown>);
  const inner = isJsonObject(error) ? error.message : error;
  const reason = [detail, message, inner, title].find((each) => typeof each === "string");
  const ending = reason ? `: ${connection.address.redact(reason).slice(0, LONGEST_DETAIL)}` : ".";
  return new StatusError(`The service "${connection.name}" ${said}${ending}`, status);
}
