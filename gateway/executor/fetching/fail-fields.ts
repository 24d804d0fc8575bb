import type { FieldError, FieldErrors } from "../memory/field-errors.js";
import type { FieldReader, ObjectReader } from "../reading/readers.js";
import type { ErrorFinder } from "../writing/error-finder.js";

/** Notes why a record does not get these fields, nor its type if the fetch was to tell that. */
export function failFields(
  fieldErrors: FieldErrors,
  reader: ObjectReader,
  fields: readonly FieldReader[],
  record: number,
  fieldError: FieldError,
): void {
  for (const { offset } of fields) fieldErrors.add(record + offset, fieldError);
  if (reader.needsType) fieldErrors.add(record, fieldError);
}

/**
 * A field fails with the error of the input that it lacks, as its resolver would in one process.
 */
export function inheritedError({ errors }: ErrorFinder): FieldError {
  const { failure, kind } =
    errors.find(({ kind }) => kind === "own" || kind === "fetch") ??
    errors.find(({ kind }) => kind === "sibling") ??
    errors[0]!;
  return { failure, kind: kind === "own" ? "fetch" : kind };
}
