import { BlockList, isIP } from "node:net";
import { InputError, type Place } from "../../../common/problem.js";
import { addressOf } from "./open-socket.js";

const variable = (name: string): string =>
  process.env[name.toLowerCase()] || process.env[name] || "";

/** Gives the proxy for a URL, unless `NO_PROXY` exempts it. `true` takes it from the environment. */
export function proxyChooser(
  setting: string | boolean | undefined,
  place: Place | undefined,
): (target: URL) => URL | undefined {
  const proxyIn = (name: string): URL | undefined => {
    const text = setting === true ? variable(name) : setting;
    if (!text) return undefined;
    const url = text.includes("://") ? text : `http://${text}`;
    if (/^https?:/i.test(url) && URL.canParse(url)) return new URL(url);
    throw new InputError({ message: `${name} must be a URL such as http://proxy:3128.`, place });
  };
  const [plain, secure] = [proxyIn("HTTP_PROXY"), proxyIn("HTTPS_PROXY")];
  const exempt = variable("NO_PROXY");
  return (target) => {
    if (isExempt(target, exempt)) return undefined;
    return target.protocol === "https:" ? secure : plain;
  };
}

/** Whether a list in the form of `NO_PROXY` covers the URL. No name is looked up for it. */
export function isExempt(target: URL, list: string): boolean {
  const { host, port } = addressOf(target);
  return list.split(/[\s,]+/).some((entry) => {
    // The colons of an IPv6 address without brackets are its own.
    const [, pattern = entry, ownPort] = /^(\[.*\]|[^:]*)(?::(\d+))?$/.exec(entry) ?? [];
    if (!pattern || (ownPort && Number(ownPort) !== port)) return false;
    if (pattern === "*") return true;
    return isIP(host) ? isInRange(host, pattern) : isInDomain(host, pattern);
  });
}

function isInDomain(host: string, pattern: string): boolean {
  const domain = pattern.toLowerCase().replace(/^\*?\.|\.$/g, "");
  return `.${host.replace(/\.$/, "")}`.endsWith(`.${domain}`);
}

function isInRange(address: string, pattern: string): boolean {
  const version = isIP(address);
  const [family, most] = version === 6 ? (["ipv6", 128] as const) : (["ipv4", 32] as const);
  const [network = "", bits = `${most}`] = pattern.replace(/[[\]]/g, "").split("/");
  if (isIP(network) !== version || !/^\d+$/.test(bits) || Number(bits) > most) return false;
  const range = new BlockList();
  range.addSubnet(network, Number(bits), family);
  return range.check(address, family);
}
