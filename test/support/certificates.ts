import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { folderWith } from "./folder.js";

/** A new certificate authority, whose files are removed after the test. */
export function authority() {
  const folder = folderWith();
  const make = (name: string, ...more: string[]) => {
    const files = { cert_file: join(folder, `${name}.crt`), key_file: join(folder, `${name}.key`) };
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1";
    const output = ["-subj", `/CN=${name}`, "-out", files.cert_file, "-keyout", files.key_file];
    execFileSync("openssl", [...request.split(" "), ...output, ...more], { stdio: "pipe" });
    const [cert, key] = [files.cert_file, files.key_file].map((file) => readFileSync(file, "utf8"));
    return { files, cert, key };
  };
  const root = make("authority");
  const signed = ["-CA", root.files.cert_file, "-CAkey", root.files.key_file];
  return {
    ca: root.cert,
    ca_file: root.files.cert_file,
    /** A certificate for a server or a client, with `name` as its subject. */
    issue: (name: string, hosts = "DNS:localhost,IP:127.0.0.1") =>
      make(name, ...signed, "-addext", `subjectAltName=${hosts}`),
  };
}
