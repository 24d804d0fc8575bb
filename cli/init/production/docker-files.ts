export const GATEWAY_DOCKERFILE = "Dockerfile.gateway";
export const SUBGRAPH_DOCKERFILE = "Dockerfile.subgraph";

/** In a container, every server listens here. */
export const CONTAINER_PORT = 4000;

export const DOCKERIGNORE = `.git
**/node_modules
**/dist
# Secrets and data belong to a deployment, not to an image.
**/.env
**/.env.*
**/*.sqlite*
`;

/**
 * An image that holds what `sennit build` writes, and nothing else of the project.
 * @param hasVendor Whether Sennit is installed from an archive in vendor/.
 */
export function dockerfile(
  kind: "gateway" | "subgraph" | "lone subgraph",
  hasVendor: boolean,
): string {
  const usage = {
    gateway: `docker build -f ${GATEWAY_DOCKERFILE} .`,
    subgraph: `docker build -f ${SUBGRAPH_DOCKERFILE} --build-arg SUBGRAPH=products .`,
    "lone subgraph": "docker build .",
  };
  const build =
    kind === "subgraph"
      ? `ARG SUBGRAPH\nRUN npx --no-install sennit build "\${SUBGRAPH:?Set it to the folder of a subgraph}" --output /built`
      : "RUN npx --no-install sennit build --output /built";
  return `# ${usage[kind]}
ARG BASE_IMAGE=docker.io/library/node:24-slim

FROM \${BASE_IMAGE} AS build
WORKDIR /project
COPY package.json package-lock.json ./
${hasVendor ? "COPY vendor vendor\n" : ""}RUN npm ci --no-audit --no-fund
COPY . .
${build}

FROM \${BASE_IMAGE}
ENV NODE_ENV=production PORT=${CONTAINER_PORT}
WORKDIR /app
COPY --from=build /built .
# A number, so that Kubernetes can tell that it is not root.
USER 1000:1000
EXPOSE ${CONTAINER_PORT}
HEALTHCHECK --interval=10s --timeout=3s --start-period=20s \\
  CMD ["node", "-e", "fetch('http://127.0.0.1:' + process.env.PORT + '/ready').then(({ ok }) => process.exit(ok ? 0 : 1), () => process.exit(1))"]
# No shell and no npm in between, so signals reach the server.
ENTRYPOINT ["node", "server.mjs", "--host", "0.0.0.0"]
`;
}
