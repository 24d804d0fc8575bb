import { readFileSync } from "node:fs";
import { createInlineSigningKeyProvider } from "@graphql-hive/gateway";
import { gatewayConfig as plain } from "./hive.config.js";

// Only the token is checked. The benchmark starts each gateway in the folder that has the key.
export const gatewayConfig = {
  ...plain,
  jwt: {
    signingKeyProviders: [createInlineSigningKeyProvider(readFileSync("public.pem", "utf8"))],
    tokenVerification: { algorithms: ["RS256"], issuer: "bench", audience: "shop" },
    reject: { missingToken: true, invalidToken: true },
  },
};
