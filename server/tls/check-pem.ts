import { createPrivateKey, type KeyObject, X509Certificate } from "node:crypto";

const CERTIFICATE = /-----BEGIN ((?:TRUSTED )?CERTIFICATE)-----[^-]+-----END \1-----/g;
const ANY_BLOCK = /-----BEGIN ([A-Z\d ]+)-----[^-]+-----END \1-----/g;

// OpenSSL passes over much of what is wrong with a file, and then each handshake fails. The messages
// of these errors follow the file's name.

export function readCertificates(pem: string): X509Certificate[] {
  if (/^-/m.test(pem.replace(ANY_BLOCK, ""))) throw new Error("is cut short or damaged");
  const blocks = pem.match(CERTIFICATE);
  if (!blocks) throw new Error("holds no certificate in PEM");
  try {
    return blocks.map((block) => new X509Certificate(block));
  } catch {
    throw new Error("holds a damaged certificate");
  }
}

export function readPrivateKey(pem: string): KeyObject {
  if (/-----BEGIN ENCRYPTED|Proc-Type: 4,ENCRYPTED/.test(pem)) {
    throw new Error('has a passphrase. Remove it with "openssl pkey"');
  }
  try {
    return createPrivateKey(pem);
  } catch {
    throw new Error("holds no whole private key in PEM");
  }
}
