import { messageOf } from "../../common/message-of.js";
import { InputError } from "../../common/problem.js";
import type { Config } from "../../composition/read-subgraphs.js";
import { kitFolders } from "../kit-folders.js";
import { checkMockedNames } from "../local/check-mocked-names.js";
import { Forwarder } from "./forwarder.js";
import { LocalSubgraph } from "./local-subgraph.js";
import type { Member } from "./member.js";
import { MockedSubgraph } from "./mocked-subgraph.js";
import { OutsideSubgraph } from "./outside-subgraph.js";
import type { Surroundings } from "./surroundings.js";

/** The subgraphs that the config names, and those that the graph being served still needs. */
export class Members {
  current: readonly Member[] = [];
  /** By all that the config says of a subgraph, so a changed entry makes a new member. */
  private readonly all = new Map<string, Member>();
  private readonly forwarders = new Map<string, Forwarder>();

  constructor(private readonly surroundings: Surroundings) {}

  get mocked(): string[] {
    return this.current.flatMap((member) => (member instanceof MockedSubgraph ? member.name : []));
  }

  /** Rejects if a local subgraph's port cannot be had, and then leaves `current` as it was. */
  async follow(config: Config, localFolders: Iterable<[string, string]> = []): Promise<void> {
    const folders = new Map([...kitFolders(config), ...localFolders]);
    const members: Member[] = [];
    const { log, mock = [] } = this.surroundings;
    if (mock !== true) checkMockedNames(config, mock);
    log.expect(Object.keys(config.value.subgraphs));
    for (const [name, entry] of Object.entries(config.value.subgraphs)) {
      const folder = entry.routing_url ? folders.get(name) : undefined;
      const key = JSON.stringify([name, entry, folder]);
      const member = this.all.get(key) ?? (await this.newMember(name, folder, config));
      this.all.set(key, member);
      members.push(member);
    }
    const ports = members.flatMap(forwarderOf);
    if (new Set(ports).size < ports.length) {
      const message = 'Two local subgraphs have the same port in "routing_url".';
      throw new InputError({ message, place: config.placeOf(["subgraphs"]) });
    }
    this.current = members;
  }

  /** Stops what is no longer in the config. For when the gateway no longer needs it either. */
  async dropFormer(): Promise<void> {
    const inUse = new Set<Member | Forwarder>([
      ...this.current,
      ...this.current.flatMap(forwarderOf),
    ]);
    const closing: unknown[] = [];
    for (const parts of [this.all, this.forwarders]) {
      for (const [key, part] of parts) {
        if (inUse.has(part)) continue;
        parts.delete(key);
        closing.push(part.close?.());
      }
    }
    await Promise.all(closing);
  }

  close(): Promise<void> {
    this.current = [];
    return this.dropFormer();
  }

  private async newMember(
    name: string,
    folder: string | undefined,
    config: Config,
  ): Promise<Member> {
    const { surroundings } = this;
    const { log, mock = [] } = surroundings;
    const isMocked = mock === true ? folder === undefined : mock.includes(name);
    if (isMocked) return new MockedSubgraph(name, log);
    if (folder === undefined) return new OutsideSubgraph(name, log);
    return new LocalSubgraph(name, folder, await this.forwarderFor(name, config), surroundings);
  }

  /** A port outlives its member, so that a subgraph can be renamed or moved. */
  private async forwarderFor(name: string, config: Config): Promise<Forwarder> {
    const url = config.value.subgraphs[name]?.routing_url ?? "";
    const address = Forwarder.addressOf(url);
    const key = JSON.stringify(address ?? name);
    const forwarder =
      this.forwarders.get(key) ??
      (await Forwarder.open(url).catch((error: unknown) => {
        const place = config.placeOf(["subgraphs", name, "routing_url"]);
        throw new InputError({ message: `[${name}] ${messageOf(error)}`, place });
      }));
    this.forwarders.set(key, forwarder);
    return forwarder;
  }
}

function forwarderOf(member: Member): Forwarder[] {
  return member instanceof LocalSubgraph ? [member.forwarder] : [];
}
