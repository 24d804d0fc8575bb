/** Long enough for `main.ts` to print the fault and set the exit status. */
const REPORT_MS = 200;

/** Rethrows a failed start's fault. A pool, timer or channel left open would outlive its report. */
export function exitSoon(fault: unknown): never {
  setTimeout(() => process.exit(), REPORT_MS).unref();
  throw fault;
}

/** For a command that has done its work, and ran users' modules, which may have left a socket open. */
export function exitOnceWritten(): void {
  const exit = (): void => void setTimeout(() => process.exit(), REPORT_MS).unref();
  process.stdout.write("", () => process.stderr.write("", exit));
}
