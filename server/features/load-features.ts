import type { HttpFeatures } from "../host.js";
import type { FeatureConfig } from "./feature-settings.js";

/** The HTTP features that the config switches on. One that is off is not even loaded. */
export async function loadFeatures(config: FeatureConfig): Promise<HttpFeatures> {
  const { csrf_prevention, batching, compression, uploads } = config;
  const features: HttpFeatures = {};
  if (csrf_prevention) {
    features.checkCsrf = (await import("../csrf/csrf-check.js")).csrfCheck(csrf_prevention);
  }
  if (batching) {
    features.readBatch = (await import("../batching/batch-reader.js")).batchReader(batching);
  }
  if (compression) {
    features.compress = (await import("../compression/compressor.js")).compressor(compression);
  }
  if (uploads) {
    const { formReader } = await import("../uploads/form-reader.js");
    features.readForm = formReader(uploads, csrf_prevention);
    features.formTimeout = uploads.timeout;
  }
  if (config.legacy_websocket) {
    features.legacyDialect = (await import("../websocket/legacy-dialect.js")).LEGACY_DIALECT;
  }
  return features;
}
