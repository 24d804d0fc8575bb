/** The last call that has not ended. A process has one environment, so calls take turns. */
let turn: Promise<unknown> = Promise.resolve();

/** Runs `work` with these variables in `process.env`, and then puts back what was there. */
export function withVariables<Result>(
  variables: Readonly<Record<string, string>>,
  work: () => Promise<Result>,
): Promise<Result> {
  if (Object.keys(variables).length === 0) return work();
  const done = turn.then(async () => {
    const before = Object.keys(variables).map((name) => [name, process.env[name]] as const);
    Object.assign(process.env, variables);
    try {
      return await work();
    } finally {
      for (const [name, value] of before) {
        if (value === undefined) delete process.env[name];
        else process.env[name] = value;
      }
    }
  });
  turn = done.catch(() => undefined);
  return done;
}
