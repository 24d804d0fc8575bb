import { z } from "zod";
import { byteSize } from "../../common/config/units.js";

export const compressionSettings = z.strictObject({
  min_size: byteSize.prefault("1kB").describe("A shorter answer is sent as it is."),
});

export type CompressionConfig = z.output<typeof compressionSettings>;
