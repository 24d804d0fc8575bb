import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { ROOT } from "../../support/checkout.js";

export const ENV = {
  ...process.env,
  // The Node that runs the tests, and none of the checkout's tools.
  PATH: [dirname(process.execPath), ...process.env.PATH!.split(delimiter)]
    .filter((path) => !path.startsWith(ROOT))
    .join(delimiter),
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_update_notifier: "false",
};

/** Runs a command to its end, and gives its output. A failure's message has all that it printed. */
export function run(cwd: string, command: string, ...args: string[]) {
  return new Promise<string>((resolve, reject) => {
    execFile(command, args, { cwd, env: ENV, maxBuffer: 2 ** 26 }, (error, stdout) =>
      error ? reject(new Error(error.message + stdout)) : resolve(stdout),
    );
  });
}

/** Runs lines of shell, and fails at the first that does. */
export function shell(cwd: string, script: string, env: Record<string, string> = {}) {
  const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
  return run(cwd, "env", ...variables, "sh", "-ec", script);
}

export function write(folder: string, files: Record<string, string | object>) {
  mkdirSync(folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) {
    const text = typeof content === "string" ? content : JSON.stringify(content);
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

/** A repository of the checkout's files as they are now. Building it leaves our dist/ alone. */
export async function copyCheckout(folder: string) {
  const listed = await run(ROOT, "git", "ls-files", "-coz", "--exclude-standard");
  for (const file of listed.split("\0")) {
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(folder, file));
  }
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];
  await run(folder, "git", "init", "--quiet");
  // Installing from git installs the development dependencies too. The script of one compiles
  // SQLite for minutes, and the build needs none of them. Our own `prepare` still runs.
  await run(folder, "npm", "config", "set", "ignore-scripts=true", "--location=project");
  await run(folder, "git", "add", "--all");
  await run(folder, "git", ...identity, "commit", "--quiet", "--no-gpg-sign", "-m", "A copy");
  return folder;
}

/** Builds and packs a copy, with the checkout's dependencies. Gives the tarball's path. */
export async function pack(copy: string) {
  symlinkSync(join(ROOT, "node_modules"), join(copy, "node_modules"));
  const printed = await run(copy, "npm", "pack", "--ignore-scripts=false", "--silent");
  return join(copy, printed.trim().split("\n").at(-1)!);
}
