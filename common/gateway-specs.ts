/** Apollo's specs that the gateway implements, with the newest version of each. */
const IMPLEMENTED = new Map([
  ["core", [0, 2]],
  ["link", [1, 0]],
  ["join", [0, 5]],
  ["inaccessible", [0, 2]],
  ["authenticated", [0, 1]],
  ["requiresScopes", [0, 1]],
  ["policy", [0, 1]],
  ["context", [0, 1]],
  ["cost", [0, 1]],
  ["cacheTag", [0, 1]],
]);

const SPEC_URL = /^(.*)\/([^/]+)\/v(\d+)\.(\d+)\/?(?:[?#].*)?$/;
const APOLLO = "https://specs.apollo.dev";

export interface LinkedSpec {
  readonly name: string;
  /** It is another publisher's, with the name of one of Apollo's. */
  readonly isNamesake: boolean;
  /** The gateway will not serve a supergraph that links it. */
  readonly isRefused: boolean;
}

/** What the gateway makes of a supergraph's `@link`. Composition warns by the same rule. */
export function linkedSpec(url: string, purpose: string | undefined): LinkedSpec {
  const [, host, name = url, major, minor] = SPEC_URL.exec(url) ?? [];
  const [newestMajor, newestMinor = 0] = (host === APOLLO && IMPLEMENTED.get(name)) || [];
  const isImplemented = Number(major) === newestMajor && Number(minor) <= newestMinor;
  return {
    name,
    isNamesake: host !== APOLLO && IMPLEMENTED.has(name),
    isRefused: !isImplemented && (purpose !== undefined || newestMajor !== undefined),
  };
}
