import {
  defaultResource,
  detectResources,
  envDetector,
  type Resource,
  resourceFromAttributes,
} from "@opentelemetry/resources";

/** What spans and metrics say of their process. The config's name wins over the variables'. */
export function createResource(defaultName: string, ownName: string | undefined): Resource {
  const named = (name: string | undefined): Resource | null =>
    name === undefined ? null : resourceFromAttributes({ "service.name": name });
  return defaultResource()
    .merge(named(defaultName))
    .merge(detectResources({ detectors: [envDetector] }))
    .merge(named(ownName));
}
