/** No part starts with a dot, so an id cannot lead elsewhere on the CDN. */
const DOCUMENT_ID = /^[\w-][\w.+-]{0,63}~[\w-][\w.+-]{0,63}~[\w-][\w.:+-]{0,135}$/;

/** Whether it is `APP~VERSION~HASH`, which names a document of an app deployment. */
export function isHiveDocumentId(id: string): boolean {
  return DOCUMENT_ID.test(id);
}
