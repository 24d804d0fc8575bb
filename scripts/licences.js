import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The licence of each package that went into a bundle, from esbuild's metafile. */
export function licencesOf({ inputs }, root) {
  const folders = new Set(
    Object.keys(inputs).flatMap(
      (path) => /^(.*\/)?node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
    ),
  );
  return [...folders]
    .sort()
    .map((folder) => licenceOf(join(root, folder)))
    .join("\n\n");
}

function licenceOf(folder) {
  const read = (file) => readFileSync(join(folder, file), "utf8");
  const { name, version, license } = JSON.parse(read("package.json"));
  if (/elastic/i.test(license)) throw new Error(`${name} has to stay a package of its own.`);
  const texts = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  return [`${name} ${version} (${license})`, ...texts.map(read)].join("\n\n");
}
