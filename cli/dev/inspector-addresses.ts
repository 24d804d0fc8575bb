import { remember } from "../../common/remember.js";
import type { Address } from "../../server/http/listener.js";

/** Gives each subgraph a debugger's port, counting up, which it keeps when it restarts. */
export class InspectorAddresses {
  private readonly byName = new Map<string, Required<Address>>();

  constructor(private readonly first: Required<Address>) {}

  of(name: string): Required<Address> {
    const { host, port } = this.first;
    return remember(this.byName, name, () => {
      const next = port + this.byName.size;
      return { host, port: port === 0 || next > 65_535 ? 0 : next };
    });
  }
}
