import { jsonIn, stringifyJson } from "../../../common/json.js";
import type { Connection } from "../services/connection.js";
import type { Caller, ServiceRequest, ServiceResponse } from "../services/service.js";
import { responseIn } from "./response-in.js";

const HEADERS = {
  accept: "application/graphql-response+json, application/json;q=0.9",
  "content-type": "application/json",
};

/** Sends one operation to a GraphQL endpoint. */
export async function postOperation(
  connection: Connection,
  { query, variables, isMutation }: ServiceRequest,
  caller: Caller,
): Promise<ServiceResponse> {
  const body = stringifyJson({ query, variables });
  const request = { method: "POST", headers: HEADERS, body, isSafe: !isMutation };
  const { status, text } = await connection.send(request, caller);

  const response = responseIn(jsonIn(text), connection.address);
  if (response) return response;
  throw connection.failure(`answered with status ${status} and no GraphQL response`, caller);
}
