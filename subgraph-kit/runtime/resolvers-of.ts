/** The map that a resolvers module exports: as `resolvers`, or else as its default. */
export function resolversOf(module: Readonly<Record<string, unknown>>): object | undefined {
  // CommonJS's `module.exports = { resolvers }` arrives as the default too.
  const { resolvers: wrapped } = Object(module.default) as { resolvers?: unknown };
  const map = module.resolvers ?? (wrapped ? undefined : module.default);
  return typeof map === "object" && map !== null ? map : undefined;
}
