import { lstatSync } from "node:fs";

/** Unlike `existsSync`, this sees a link that points nowhere. */
export function isTaken(path: string): boolean {
  try {
    lstatSync(path);
    return true;
  } catch {
    return false;
  }
}
