import { Refusal } from "../refusal.js";
import type { UploadsConfig } from "./uploads-config.js";

export function fileTooLarge({ max_file_size }: UploadsConfig): Refusal {
  const message = `A file is larger than ${max_file_size} bytes.`;
  return Refusal.overLimit("FILE_TOO_LARGE", message, "uploads.max_file_size", 413);
}

export function tooManyFiles({ max_files }: UploadsConfig): Refusal {
  const message = `The request has more than ${max_files} files.`;
  return Refusal.overLimit("TOO_MANY_FILES", message, "uploads.max_files", 413);
}

export function filesTooSlow({ timeout }: UploadsConfig): Refusal {
  const message = `The request's files did not arrive within ${timeout} ms.`;
  return Refusal.overLimit("REQUEST_TIMEOUT", message, "uploads.timeout", 408);
}

export function noDiskSpace({ max_disk_space }: UploadsConfig): Refusal {
  const message = `The server has no room for this file in its ${max_disk_space} bytes.`;
  return Refusal.overLimit("DISK_SPACE_EXHAUSTED", message, "uploads.max_disk_space", 503);
}

/** A client's name or path, fit for a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 100 ? `${text.slice(0, 100)}…` : text);
}
