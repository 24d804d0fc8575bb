import { RawNumber } from "../../../common/json.js";
import { readClaim } from "../../../common/read-claim.js";

/** Whether the claim is one of `wanted`, or a list with one of them. A long number counts as text. */
export function claimIsAnyOf(claims: unknown, name: string, wanted: readonly unknown[]): boolean {
  return [readClaim(claims, name)].flat().some((value) => {
    if (!(value instanceof RawNumber)) return wanted.includes(value);
    return wanted.includes(value.text);
  });
}
