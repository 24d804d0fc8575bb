const LIKENESSES = {
  context: /^(create|make|get|build)?context(factory)?$/i,
  hooks: /^hooks?$/i,
  directives: /^directive(s|handlers?)?$/i,
  loaders: /^(create|make)?(data)?loaders$/i,
};

/** Why nothing uses an export of the resolvers module, if it looks meant as one that is absent. */
export function misnamedExport(name: string, exported: readonly string[]): string | undefined {
  const [meant] = Object.entries(LIKENESSES).find(([, likeness]) => likeness.test(name)) ?? [];
  if (meant === undefined || exported.includes(meant)) return undefined;
  return `Sennit does not use the export "${name}". Did you mean "${meant}"?`;
}
