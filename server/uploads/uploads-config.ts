import { z } from "zod";
import { byteSize, positiveDuration } from "../../common/config/units.js";

export const uploadsSettings = z.strictObject({
  max_file_size: byteSize.prefault("1GB").describe("The largest file."),
  max_files: z.int().positive().default(10).describe("The most files in one request."),
  max_disk_space: byteSize
    .prefault("4GB")
    .describe("What one process may keep in temporary files, for all requests together."),
  timeout: positiveDuration
    .prefault("10m")
    .describe("How long a client may take to send a request's files."),
});

export type UploadsConfig = z.output<typeof uploadsSettings>;
