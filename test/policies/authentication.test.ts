import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { createClient as createSseClient } from "graphql-sse";
import { createClient } from "graphql-ws";
import { CompactSign, SignJWT, UnsecuredJWT } from "jose";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { WebSocket } from "ws";
import { folderWith } from "../support/folder.js";
import { startGraph } from "../support/graph.js";
import { AUTH, SECRET, signedIn, tokenWith } from "../support/tokens.js";
import { codeOf, SMALL_GRAPH, socketTo } from "./small-graph.js";

const MINE = { data: { mine: "mine" } };
const seconds = () => Math.floor(Date.now() / 1000);
const bearer = (token: string) => ({ authorization: `Bearer ${token}` });

async function start(auth: any, rest = {}) {
  const graph = await startGraph(SMALL_GRAPH, { auth, ...rest });
  const ask = async (token: string | Promise<string>) =>
    graph.query("{ mine }", {}, bearer(await token));
  return { ...graph, ask };
}

function keyPair(kid?: string) {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  return {
    jwk: { ...publicKey.export({ format: "jwk" }), kid },
    pem: publicKey.export({ format: "pem", type: "spki" }) as string,
    sign: (claims = {}) =>
      new SignJWT(claims).setProtectedHeader({ alg: "ES256", kid }).sign(privateKey),
  };
}

async function startJwks(keys: object[] | undefined) {
  const state = { keys, reads: 0, url: "" };
  const server = createServer((request, response) => {
    if (request.url === "/moved") return void response.writeHead(301, { location: "/keys" }).end();
    if (request.url === "/page") return void response.end("<html>");
    state.reads++;
    response.writeHead(state.keys ? 200 : 500).end(JSON.stringify({ keys: state.keys }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  state.url = `http://127.0.0.1:${(server.address() as any).port}/keys`;
  return state;
}

it("refuses every kind of bad token before anything is fetched", async () => {
  const provider = { secret: SECRET, issuer: "us", audience: "shop", algorithms: ["HS256"] };
  const { ask, post, subgraphs, logs } = await start({ providers: [provider] });
  const good = { iss: "us", aud: "shop" };
  const valid = await tokenWith(good);
  expect(await ask(valid)).toEqual(MINE);

  const [header, , signature] = valid.split(".");
  const [, otherClaims] = (await tokenWith({ ...good, sub: "root" })).split(".");
  const bad = [
    `${header}.${otherClaims}.${signature}`,
    await tokenWith({ ...good, iss: "them" }),
    await tokenWith({ iss: "us" }),
    await tokenWith({ ...good, nbf: seconds() + 600 }),
    await tokenWith(good, `another ${SECRET}`),
    await tokenWith(good, SECRET, "HS512"),
    new UnsecuredJWT(good).encode(),
    "junk",
  ];
  for (const token of bad) {
    const response = await post({ query: "{ open }" }, bearer(token));
    expect(response.status).toBe(401);
    expect(response.headers.get("www-authenticate")).toBe('Bearer error="invalid_token"');
    expect(codeOf(await response.json())).toBe("INVALID_TOKEN");
  }
  expect(subgraphs.main.requests).toHaveLength(1);
  expect(JSON.stringify(logs)).not.toContain(signature);
});

it("stops accepting a token that it has seen, once that expires", async () => {
  const { ask } = await start(AUTH);
  const token = await tokenWith({ exp: seconds() + 600 });
  expect(await ask(token)).toEqual(MINE);
  onTestFinished(() => void vi.useRealTimers());
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 601_000 });
  expect(codeOf(await ask(token))).toBe("TOKEN_EXPIRED");
});

it("takes a token from a header, a cookie or the init payload, and can require one", async () => {
  const { query, post, url } = await start({ ...AUTH, required: true, token: { cookie: "id" } });
  const token = await tokenWith();
  expect(await query("{ mine }", {}, { authorization: `bearer ${token}` })).toEqual(MINE);
  expect(await query("{ mine }", {}, { cookie: `sid=1; id=${token}` })).toEqual(MINE);
  expect(await socketTo(url, { Authorization: `Bearer ${token}` }).first("{ mine }")).toEqual(MINE);
  expect(await socketTo(url, { headers: { authorization: token } }).first("{ mine }")).toEqual(
    MINE,
  );
  expect(await socketTo(url, {}, { cookie: `id=${token}` }).first("{ mine }")).toEqual(MINE);

  expect((await post({ query: "{ open }" })).status).toBe(401);
});

/** Opens a socket, and resolves to `ack` or to the code with which it is closed. */
async function connect(url: string, payload: object, headers = {}) {
  const socket = new WebSocket(url.replace("http", "ws"), "graphql-transport-ws", { headers });
  onTestFinished(() => socket.terminate());
  await once(socket, "open");
  socket.send(JSON.stringify({ type: "connection_init", payload }));
  const closed = once(socket, "close").then(([code]) => code);
  return Promise.race([closed, once(socket, "message").then(() => "ack")]);
}

describe("a socket", () => {
  it("that can never be authorized is closed with 4403", async () => {
    const { url } = await start({ ...AUTH, required: true });
    const expired = await tokenWith({ exp: seconds() - 60 });
    for (const payload of [{}, bearer("junk"), bearer(expired)]) {
      expect(await connect(url, payload)).toBe(4403);
    }
    expect(await connect(url, {}, await signedIn())).toBe("ack");
  });

  it("stays open with a bad token if none is required", async () => {
    const { url } = await start(AUTH);
    expect(codeOf(await socketTo(url, bearer("junk")).first("{ open }"))).toBe("INVALID_TOKEN");
  });

  it("is not told that it is forbidden while the keys cannot be read", async () => {
    const jwks_url = (await startJwks(undefined)).url;
    const { url } = await start({ providers: [{ jwks_url }], required: true });
    expect(await connect(url, bearer(await keyPair("k").sign()))).not.toBe(4403);
  });

  it("is closed when its token expires, so graphql-ws subscribes again with a new one", async () => {
    const { url } = await start({ ...AUTH, required: true });
    onTestFinished(() => void vi.useRealTimers());
    const exp = seconds() + 1;
    vi.useFakeTimers({ toFake: ["Date"], now: exp * 1000 - 20 });
    const tokens = [await signedIn({ exp }), await signedIn()];
    const client = createClient({
      url: url.replace("http", "ws"),
      webSocketImpl: WebSocket,
      connectionParams: () => tokens.shift(),
      retryWait: async () => {},
    });
    onTestFinished(() => client.dispose());
    const events = client.iterate({ query: "subscription { mine }" });
    expect((await events.next()).value).toEqual(MINE);
    vi.setSystemTime(exp * 1000);
    expect((await events.next()).value).toEqual(MINE);
    expect(tokens).toEqual([]);
  });
});

it("holds a token to its provider's claims and expiry", async () => {
  const claims = { client_id: ["web", "app"], token_use: "access", "org.id": 7 };
  const { ask } = await start({ providers: [{ secret: SECRET, claims, require_expiry: true }] });
  const good = { client_id: "app", token_use: "access", org: { id: 7 }, exp: seconds() + 600 };
  expect(await ask(tokenWith(good))).toEqual(MINE);
  for (const [wrong, name] of [
    [{ client_id: "other" }, "client_id"],
    [{ token_use: undefined }, "token_use"],
    [{ org: { id: "7" } }, "org.id"],
    [{ exp: undefined }, "exp"],
  ] as const) {
    expect((await ask(tokenWith({ ...good, ...wrong }))).errors).toMatchObject([
      { message: `The token's "${name}" is not accepted.`, extensions: { code: "INVALID_TOKEN" } },
    ]);
  }
});

it("reads scopes from the claim of the provider that accepted the token", async () => {
  const sdl = 'type Query { a: Int @requiresScopes(scopes: [["read"]]) }';
  const providers = [
    { secret: SECRET, issuer: "entra", scopes_claim: "scp" },
    { secret: SECRET, issuer: "other" },
  ];
  const main = { sdl, resolvers: { Query: { a: () => 1 } } };
  const { query } = await startGraph({ main }, { auth: { providers } });
  for (const [claims, a] of [
    [{ iss: "entra", scp: "read" }, 1],
    [{ iss: "entra", scope: "read" }, null],
    [{ iss: "other", scope: "read" }, 1],
    [{ iss: "other", scp: "read" }, null],
  ] as const) {
    expect((await query("{ a }", {}, await signedIn(claims))).data).toEqual({ a });
  }
});

it("does not let another site's page use the cookie over a WebSocket", async () => {
  const { url, subgraphs } = await start({ ...AUTH, token: { cookie: "id" } });
  const headers = { cookie: `id=${await tokenWith()}`, origin: "https://other.example" };
  expect(await socketTo(url, {}, headers).first("{ mine }")).toHaveProperty("errors");
  expect(subgraphs.main.requests).toEqual([]);
});

describe("keys", () => {
  it("takes PEM, JWK and JWKS, from several providers", async () => {
    const [a, b, c, d] = [keyPair(), keyPair(), keyPair(), keyPair()];
    const folder = folderWith({ "keys.json": JSON.stringify({ keys: [c.jwk, d.jwk] }) });
    const { ask } = await start({
      providers: [
        { key: a.pem, issuer: "a" },
        { key: JSON.stringify(b.jwk), issuer: "b" },
        { key_file: join(folder, "keys.json"), issuer: ["c", "d"] },
      ],
    });
    expect(await ask(a.sign({ iss: "a" }))).toEqual(MINE);
    expect(await ask(b.sign({ iss: "b" }))).toEqual(MINE);
    expect(await ask(d.sign({ iss: "d" }))).toEqual(MINE);
    expect(codeOf(await ask(a.sign({ iss: "b" })))).toBe("INVALID_TOKEN");
    expect(codeOf(await ask(tokenWith({ iss: "a" }, a.pem)))).toBe("INVALID_TOKEN");
  });

  it("finds a new key at once, and drops the tokens of a withdrawn one", async () => {
    const [old, fresh] = [keyPair("old"), keyPair("fresh")];
    const jwks = await startJwks([old.jwk]);
    const { ask } = await start({ providers: [{ jwks_url: jwks.url }] });
    const oldToken = await old.sign();
    expect(await ask(oldToken)).toEqual(MINE);
    jwks.keys = [fresh.jwk];
    expect(await ask(fresh.sign())).toEqual(MINE);
    const refused = await Promise.all(Array.from({ length: 10 }, () => ask(oldToken)));
    expect(new Set(refused.map(codeOf))).toEqual(new Set(["INVALID_TOKEN"]));
    expect(jwks.reads).toBeLessThan(5);
  });

  it("reads a JWKS whose URL has a password, and does not log it", async () => {
    const key = keyPair("k");
    const jwks_url = (await startJwks([key.jwk])).url.replace("//", "//gateway:s3cret@");
    const { ask, logs } = await start({ providers: [{ jwks_url }] });
    expect(await ask(key.sign())).toEqual(MINE);
    expect(JSON.stringify(logs)).not.toContain("s3cret");
  });

  it("follows a JWKS that has moved", async () => {
    const key = keyPair("k");
    const jwks_url = (await startJwks([key.jwk])).url.replace("keys", "moved");
    expect(await (await start({ providers: [{ jwks_url }] })).ask(key.sign())).toEqual(MINE);
  });

  it.each([
    ["keys", "HTTP status 500"],
    ["page", "is not a JWKS"],
  ])("is not ready while /%s gives no keys, and says why", async (path, reason) => {
    const jwks_url = (await startJwks(undefined)).url.replace("keys", path);
    const { url, logs } = await start({ providers: [{ jwks_url }] });
    expect((await fetch(new URL("/ready", url))).status).toBe(503);
    expect(logs.find((line) => line.reason).reason).toContain(reason);
  });

  it("becomes ready by itself once there are keys", async () => {
    const jwks = await startJwks(undefined);
    const { url } = await start({ providers: [{ jwks_url: jwks.url, refresh: "0s" }] });
    jwks.keys = [keyPair("k").jwk];
    await vi.waitFor(
      async () => expect((await fetch(new URL("/ready", url))).ok).toBe(true),
      20_000,
    );
  });

  it("answers 503 until it has keys, and keeps them through an outage", async () => {
    const key = keyPair("k");
    const jwks = await startJwks(undefined);
    const { ask, query } = await start({ providers: [{ jwks_url: jwks.url, refresh: "20ms" }] });
    expect(codeOf(await ask(key.sign()))).toBe("AUTH_UNAVAILABLE");
    expect(await query("{ open }")).toEqual({ data: { open: "open" } });

    jwks.keys = [key.jwk];
    await vi.waitFor(async () => expect(await ask(key.sign())).toEqual(MINE), 10_000);
    Object.assign(jwks, { keys: undefined, reads: 0 });
    await vi.waitFor(() => expect(jwks.reads).toBeGreaterThan(1), 10_000);
    expect(await ask(key.sign({ sub: "new" }))).toEqual(MINE);
  });

  it.each([
    [{ key: "junk" }, 'The key of "auth.providers[0]" cannot be used. Expected a public key'],
    [{ key_file: "none.pem" }, "none.pem: There is no such file."],
    [{ secret: "short" }, "at least 32 characters"],
    [{ secret: SECRET, key: "k" }, "exactly one of"],
    [{ key: "k", algorithms: ["HS256"] }, "only with a secret"],
  ])("does not start with %j", async (provider, message) => {
    await expect(start({ providers: [provider] })).rejects.toThrow(message);
  });
});

it("passes claims in headers that a client cannot forge, on subscriptions too", async () => {
  const headers = { request: [{ set: "x-user", claim: "sub" }, { forward: "*" }] };
  const { query, url } = await start(AUTH, { headers });
  const forged = { "x-user": "root" };
  for (const [sent, user] of [
    [{ ...forged, ...(await signedIn({ sub: "ann" })) }, "ann"],
    [{ ...forged, ...(await signedIn()) }, null],
    [forged, null],
  ] as const) {
    expect(await query("{ user }", {}, sent)).toEqual({ data: { user } });
    expect(await socketTo(url, forged, sent).first("subscription { user }")).toEqual({
      data: { user },
    });
  }
});

it("keeps users apart whose ids differ only past a double's digits", async () => {
  const { query } = await start(AUTH, {
    headers: { request: [{ set: "x-user", claim: "uid" }] },
    rate_limits: { rules: [{ limit: 1, window: "1h", per: { claim: "uid" } }] },
  });
  for (const user of ["9007199254740992", "9007199254740993"]) {
    const token = await new CompactSign(Buffer.from(`{"uid":${user}}`))
      .setProtectedHeader({ alg: "HS256" })
      .sign(Buffer.from(SECRET));
    expect(await query("{ user }", {}, bearer(token))).toEqual({ data: { user } });
  }
});

it("ends a quiet subscription when its token expires", async () => {
  const { url, subgraphs } = await start(AUTH);
  onTestFinished(() => void vi.useRealTimers());
  // The clock stands still, so the token is valid for as long as subscribing takes.
  const exp = seconds() + 1;
  vi.useFakeTimers({ toFake: ["Date"], now: exp * 1000 - 20 });
  const headers = await signedIn({ exp });
  const request = { query: "subscription { mine }" };
  const overSocket = socketTo(url, headers).client.iterate(request);
  const overSse = createSseClient({ url, headers, retryAttempts: 0 }).iterate(request);
  expect((await overSocket.next()).value).toEqual(MINE);
  expect((await overSse.next()).value).toEqual(MINE);

  vi.setSystemTime(exp * 1000);
  await expect(overSocket.next()).rejects.toMatchObject([
    { extensions: { code: "TOKEN_EXPIRED" } },
  ]);
  expect(codeOf((await overSse.next()).value)).toBe("TOKEN_EXPIRED");
  await vi.waitFor(() => expect(subgraphs.main.sockets.clients.size).toBe(0), 10_000);
});
