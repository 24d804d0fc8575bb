import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { UplinkSupergraphManager } from "@apollo/gateway";
import { createCDNArtifactFetcher, createHive } from "@graphql-hive/core";
import { describe, expect, it, onTestFinished } from "vitest";
import { sourceOf } from "../../gateway/lifecycle/reload/source-of.js";
import { supergraphOf } from "../composition/project.js";
import { eventually } from "../ops/shop.js";
import { codeOf } from "../policies/small-graph.js";
import { folderWith } from "../support/folder.js";
import { startGateway } from "../support/graph.js";
import { from } from "./catalog.js";
import {
  APOLLO_KEY,
  CDN_KEY,
  GRAPH_REF,
  serve,
  setEnvironment,
  startCdn,
  startUplink,
} from "./stand-ins.js";

const [FIRST, SECOND] = ["first", "second"].map((field) =>
  supergraphOf({ main: `type Query { ${field}: Int }` }),
) as [string, string];
const UPLINK = `apollo:${GRAPH_REF}`;
const QUIET = { debug() {}, info() {}, warn() {}, error() {} };

async function fieldOf({ query }: { query(text: string): Promise<any> }) {
  return (await query('{ __type(name: "Query") { fields { name } } }')).data.__type.fields[0].name;
}
const answering = (alias: string) => `{ ${alias}: __typename }`;
const answered = (alias: string) => ({ data: { [alias]: "Query" } });
const runner =
  (gateway: { post(body: object, headers?: any): Promise<Response> }) =>
  async (documentId: string, headers?: object) =>
    (await gateway.post({ documentId }, headers)).json();

describe("Uplink", () => {
  it("has a stand-in that Apollo's own client follows", async () => {
    const uplink = await startUplink(FIRST);
    const options = { apiKey: APOLLO_KEY, graphRef: GRAPH_REF, logger: QUIET };
    const manager = new UplinkSupergraphManager({ ...options, uplinkEndpoints: [uplink.url] });
    const updates: string[] = [];
    const started = await manager.initialize({ update: (sdl: string) => updates.push(sdl) } as any);
    onTestFinished(started.cleanup);
    expect(started.supergraphSdl).toBe(FIRST);
    await eventually(() => expect(uplink.state.asked[2]).toEqual({ ifAfterId: "v1" }));
    uplink.publish({ sdl: SECOND });
    await eventually(() => expect(updates).toEqual([SECOND]));
  });

  it("gives each new supergraph, past an endpoint that is down", async () => {
    const down = await serve((_request, response) => response.writeHead(503).end());
    const uplink = await startUplink(FIRST, [down.url]);
    const gateway = await startGateway(UPLINK, { supergraph: { refresh: "5ms" } });
    expect(await fieldOf(gateway)).toBe("first");
    await eventually(() => expect(uplink.state.asked[1]).toEqual({ ifAfterId: "v1" }));
    uplink.publish({ sdl: SECOND });
    await eventually(async () => expect(await fieldOf(gateway)).toBe("second"));
    expect(down.calls).toBe(1);
  });

  it("is not due again before the delay that it has named", async () => {
    const uplink = await startUplink(FIRST);
    const source = sourceOf(UPLINK, {});
    await source.read();
    await eventually(async () => expect(await source.mayHaveChanged!()).toBe(true));
    uplink.state.minDelaySeconds = 3600;
    expect(await source.read()).toBe(FIRST);
    await new Promise((resolve) => setTimeout(resolve, 30));
    expect(await source.mayHaveChanged!()).toBe(false);
  });

  it("says why a start fails, asks once with a wrong key, and never shows the key", async () => {
    const uplink = await startUplink(FIRST);
    setEnvironment({ APOLLO_KEY: "wrong-secret" });
    await expect(startGateway(UPLINK)).rejects.toThrow(
      /AUTHENTICATION_FAILED: No access with \[key\]\.$/,
    );
    expect(uplink.calls).toBe(1);
    await expect(startGateway("apollo:")).rejects.toThrow("GRAPH@VARIANT");
    await expect(
      startGateway(UPLINK, { supergraph: { fallback_urls: [uplink.url] } }),
    ).rejects.toThrow("List those of Uplink in APOLLO_UPLINK_ENDPOINTS");
    setEnvironment({ APOLLO_UPLINK_ENDPOINTS: "127.0.0.1" });
    await expect(startGateway(UPLINK)).rejects.toThrow("APOLLO_UPLINK_ENDPOINTS must be");
    setEnvironment({ APOLLO_KEY: "" });
    await expect(startGateway(UPLINK)).rejects.toThrow("Set APOLLO_KEY");
  });

  it("gives persisted queries by client, and keeps them for a start during an outage", async () => {
    const uplink = await startUplink(FIRST);
    const one = [
      { id: "a", body: answering("all") },
      { id: "a", body: answering("ios"), clientName: "ios" },
    ];
    uplink.publish({ chunks: { one } });
    const config = {
      persisted_documents: { apollo: true, allow_list: true, backup: folderWith() },
    };
    const gateway = await startGateway(UPLINK, config);
    const run = runner(gateway);
    expect(await run("a")).toEqual(answered("all"));
    expect(await run("a", from("ios", "1"))).toEqual(answered("ios"));
    expect(await gateway.query("{all:__typename}")).toEqual(answered("all"));
    expect(codeOf(await gateway.query(answering("b")))).toBe("QUERY_NOT_IN_SAFELIST");

    uplink.publish({ chunks: { one, two: [{ id: "b", body: answering("b") }] } });
    await eventually(async () => expect(await run("b")).toEqual(answered("b")));
    expect(uplink.state.downloads).toEqual(["one", "two"]);
    await gateway.gateway.close();

    uplink.outage = 503;
    setEnvironment({ APOLLO_GRAPH_REF: GRAPH_REF });
    expect(await runner(await startGateway(FIRST, config))("b")).toEqual(answered("b"));
  });
});

describe("Hive's CDN", () => {
  const files = () => ({ supergraph: FIRST, "apps/web/1.0/abc": answering("web") });
  const settings = (backup: string, fallback_urls: string[] = []) => ({
    supergraph: { headers: { "x-hive-cdn-key": CDN_KEY }, refresh: "5ms", backup, fallback_urls },
  });

  it("has a stand-in that Hive's own client reads", async () => {
    const { endpoint, url, answers } = await startCdn(files());
    const fetcher = createCDNArtifactFetcher({
      endpoint: `${endpoint}/supergraph`,
      accessKey: CDN_KEY,
    });
    onTestFinished(fetcher.dispose);
    for (const _ of [1, 2]) expect((await fetcher.fetch()).contents).toBe(FIRST);
    const hive = createHive({
      enabled: false,
      selfHosting: { graphqlEndpoint: url, applicationUrl: url, usageEndpoint: url },
      persistedDocuments: { cdn: { endpoint, accessToken: CDN_KEY } },
    } as any);
    onTestFinished(hive.dispose);
    expect(await hive.persistedDocuments!.resolve("web~1.0~abc")).toBe(answering("web"));
    expect(await hive.persistedDocuments!.resolve("web~1.0~x")).toBeNull();
    expect(answers).toEqual([
      "200 supergraph",
      "304 supergraph",
      "200 apps/web/1.0/abc",
      "404 apps/web/1.0/x",
    ]);
  });

  it("falls back on a mirror, and then on the last supergraph that was good", async () => {
    const served = files();
    const [cdn, mirror] = [await startCdn(served), await startCdn(served)];
    const backup = join(folderWith(), "copies/supergraph.graphql");
    const start = (cdnUrl = cdn.endpoint) =>
      startGateway(`${cdnUrl}/supergraph`, settings(backup, [`${mirror.endpoint}/supergraph`]));
    const first = await start();
    cdn.outage = 500;
    served.supergraph = SECOND;
    await eventually(async () => expect(await fieldOf(first)).toBe("second"));
    served.supergraph = "type Broken {";
    await eventually(() => expect(JSON.stringify(first.logs)).toContain("was not reloaded"));
    await first.gateway.close();

    const despiteFault = await start();
    expect(await fieldOf(despiteFault)).toBe("second");
    await despiteFault.gateway.close();
    mirror.outage = 500;
    await expect(start(`${cdn.endpoint}/other`)).rejects.toThrow("HTTP status 500");
    const duringOutage = await start();
    expect(await fieldOf(duringOutage)).toBe("second");
    expect(JSON.stringify(duringOutage.logs)).toContain("Starting with the last good copy");
    served.supergraph = FIRST;
    cdn.outage = undefined;
    await eventually(async () => expect(await fieldOf(duringOutage)).toBe("first"));
  });

  it("takes no file of the user's for a backup", async () => {
    const { endpoint } = await startCdn(files());
    const backup = join(folderWith({ "own.graphql": SECOND }), "own.graphql");
    await expect(startGateway(`${endpoint}/supergraph`, settings(backup))).rejects.toThrow(
      "would be overwritten",
    );
    expect(readFileSync(backup, "utf8")).toBe(SECOND);
  });

  it("gives a document once, and an outage is no proof that there is none", async () => {
    const [cdn, mirror] = [await startCdn(files()), await startCdn(files())];
    const backup = folderWith();
    const hive = { endpoints: [cdn.endpoint, mirror.endpoint], key: CDN_KEY };
    const config = { persisted_documents: { hive, backup, allow_list: true } };
    const run = runner(await startGateway(FIRST, config));
    cdn.outage = 502;
    expect(await Promise.all([run("web~1.0~abc"), run("web~1.0~abc")])).toEqual([
      answered("web"),
      answered("web"),
    ]);
    for (const id of ["web~1.0~x", "web~1.0~x", "..~..~supergraph", "a/b~1~c?d"]) {
      expect(codeOf(await run(id))).toBe("PERSISTED_QUERY_NOT_IN_LIST");
    }
    expect(mirror.answers).toEqual(["200 apps/web/1.0/abc", "404 apps/web/1.0/x"]);

    mirror.outage = 502;
    await eventually(() => expect(existsSync(join(backup, "hive"))).toBe(true));
    const restarted = runner(await startGateway(FIRST, config));
    await eventually(async () => expect(await restarted("web~1.0~abc")).toEqual(answered("web")));
    expect(codeOf(await restarted("web~1.0~y"))).toBe("PERSISTED_QUERY_UNAVAILABLE");
  });

  it("makes no request wait for a CDN that is known to be down, if there is a copy", async () => {
    const served = files();
    const cdn = await startCdn(served);
    const backup = folderWith();
    const config = {
      persisted_documents: { hive: { endpoints: [cdn.endpoint], key: CDN_KEY }, backup },
    };
    await runner(await startGateway(FIRST, config))("web~1.0~abc");
    await eventually(() => expect(readdirSync(join(backup, "hive")).join()).toMatch(/\.graphql$/));
    const run = runner(await startGateway(FIRST, config));
    cdn.outage = 502;
    await run("web~1.0~y");
    // The CDN is back, and has retired the document. The answer shows that nobody waited for it.
    cdn.outage = undefined;
    served["apps/web/1.0/abc"] = "";
    expect(await run("web~1.0~abc")).toEqual(answered("web"));
    await eventually(async () => expect(await run("web~1.0~abc")).toHaveProperty("errors"));
  });
});
