import { type DocumentNode, getNamedType, visit } from "graphql";
import type { ServiceEntry, ServiceSchema } from "../service.js";
import { Exposure } from "./exposure.js";
import { ownFinders } from "./own-finders.js";
import { readFinders, type ServiceFinder } from "./read-finders.js";

/** A service, and what the subgraph has of it. */
export interface ExposedService<Kind extends ServiceSchema = ServiceSchema> {
  readonly entry: ServiceEntry;
  readonly service: Kind;
  readonly exposure: Exposure;
  readonly finders: readonly ServiceFinder[];
}

/** Keeps what a root field leads to, what has a finder, and what `document` mentions. */
export function exposeService<Kind extends ServiceSchema>(
  entry: ServiceEntry,
  service: Kind,
  document: DocumentNode,
): ExposedService<Kind> {
  const mentioned = new Set<string>();
  const note = ({ name }: { name: { value: string } }): void => void mentioned.add(name.value);
  visit(document, { NamedType: note, ObjectTypeExtension: note });
  const found = new Set([
    ...Object.keys(entry.config.finders),
    ...(service.finders ?? []).map(({ field }) => getNamedType(field.type).name),
  ]);
  const exposure = new Exposure(
    entry,
    service,
    (name, original) => mentioned.has(name) || found.has(original.name),
  );
  const finders = [...readFinders(entry, exposure), ...ownFinders(service, exposure)];
  return { entry, service, exposure, finders };
}
