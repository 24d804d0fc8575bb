import { RawNumber } from "../common/json.js";
import type { Limits } from "./limits.js";
import { overLimit } from "./over-limit.js";

/** Refuses a JSON object with a member that is nested too deeply to be walked safely. */
export function checkDepth(object: unknown, limits: Limits): void {
  if (isDeeper(object, limits.max_depth + 1)) throw overLimit("max_depth", limits);
}

function isDeeper(value: unknown, allowed: number): boolean {
  if (typeof value !== "object" || value === null || value instanceof RawNumber) return false;
  if (allowed === 0) return true;
  if (Array.isArray(value)) return value.some((item) => isDeeper(item, allowed - 1));
  for (const key in value) {
    const member = (value as Record<string, unknown>)[key];
    if (typeof member === "object" && isDeeper(member, allowed - 1)) return true;
  }
  return false;
}
