import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { Environment } from "../../cli/dev/environment.js";
import { LabelledLog } from "../../cli/dev/labelled-log.js";
import { Members } from "../../cli/dev/members.js";
import { loadSupergraphConfig } from "../../composition/read-subgraphs.js";
import { folderWith } from "../support/folder.js";
import { freePort } from "../support/redis.js";

/** Follows a config with a local subgraph at each URL. */
function follower() {
  const log = new LabelledLog();
  const members = new Members({ log, environment: new Environment(log) });
  onTestFinished(() => members.close());
  return async (...urls: string[]) => {
    const entries = urls.map(
      (url, n) => `  s${n}: { routing_url: "${url}", schema: { file: s${n}/schema.graphql } }\n`,
    );
    const folder = folderWith({
      "supergraph.yaml": `subgraphs:\n${entries.join("")}`,
      ...Object.fromEntries(urls.map((_url, n) => [`s${n}/subgraph.yaml`, ""])),
    });
    await members.follow(await loadSupergraphConfig(join(folder, "supergraph.yaml")));
  };
}

it("keeps a subgraph's port when its URL changes in another way", async () => {
  const [follow, port] = [follower(), await freePort()];
  await follow(`http://127.0.0.1:${port}/graphql`);
  await expect(follow(`http://localhost:${port}/api`)).resolves.toBeUndefined();
});

it("says that two subgraphs share a port, though their paths differ", async () => {
  const origin = `http://127.0.0.1:${await freePort()}`;
  await expect(follower()(`${origin}/a`, `${origin}/b`)).rejects.toThrow("have the same port");
});
