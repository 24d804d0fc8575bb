import { didYouMean } from "../../../../common/did-you-mean.js";
import { isJsonObject } from "../../../../common/json.js";
import { messageOf } from "../../../../common/message-of.js";
import { InputError } from "../../../../common/problem.js";
import type { LoadedSubgraphConfig } from "../../../config/load-subgraph-config.js";
import { loadUserModule } from "../../../config/load-user-module.js";
import type { SqlDatabase } from "../database/dialect.js";
import type { Model } from "../model/model.js";
import type { AnyHooks } from "./hooks.js";

const HOOKS = [
  "rowFilter",
  ...["Get", "List", "Create", "Update", "Delete"].flatMap((op) => [`before${op}`, `after${op}`]),
];

/** The module that `sources.sql.hooks` names. A misspelt name in it would switch off a guard. */
export class HooksModule {
  private constructor(
    private readonly file: string,
    private readonly exports: Record<string, unknown>,
  ) {}

  static async load(path: string, config: LoadedSubgraphConfig): Promise<HooksModule> {
    const { file, exports } = await loadUserModule(config, path, ["sources", "sql", "hooks"]);
    return new HooksModule(file, exports);
  }

  /** Hands the database to the user's own resolvers. */
  async connected(db: SqlDatabase): Promise<void> {
    const { connected } = this.exports;
    if (connected === undefined) return;
    if (typeof connected !== "function") this.fail('"connected" must be a function.');
    try {
      await connected(db);
    } catch (error) {
      this.fail(`"connected" failed: ${messageOf(error)}`);
    }
  }

  hooksFor(model: Model): Map<string | undefined, AnyHooks> {
    const { tables } = this.exports;
    if (!isJsonObject(tables)) this.fail('It must export an object called "tables".');
    const types = model.tables.flatMap(({ typeName }) => typeName ?? []);
    for (const [type, hooks] of Object.entries(tables)) {
      if (!types.includes(type)) {
        this.fail(`"tables.${type}" is not a type with @table.${didYouMean(type, types)}`);
      }
      if (!isJsonObject(hooks)) this.fail(`"tables.${type}" must be an object.`);
      for (const [name, hook] of Object.entries(hooks)) {
        const title = `"tables.${type}.${name}"`;
        if (!HOOKS.includes(name)) this.fail(`${title} is not a hook.${didYouMean(name, HOOKS)}`);
        if (typeof hook !== "function") this.fail(`${title} must be a function.`);
      }
    }
    return new Map(Object.entries(tables as Record<string, AnyHooks>));
  }

  private fail(message: string): never {
    throw new InputError({ message, place: { file: this.file } });
  }
}
