import type { MergedTypeInfo, MergedTypeResolver } from "@graphql-tools/delegate";

/** What the subschemas that were asked for an entity have said so far. */
export interface Answers {
  isFound: boolean;
  isMissed: boolean;
}

/** Stands between stitching and the resolvers of its merge config. */
export class MergeWatcher {
  private readonly answers = new WeakMap<object, Answers>();
  private readonly renewed = new WeakMap<object, object>();

  constructor(mergedTypes: readonly MergedTypeInfo[]) {
    for (const { resolvers } of mergedTypes) {
      for (const [subschema, resolve] of resolvers) resolvers.set(subschema, this.watched(resolve));
    }
  }

  /** Notes the answers for an object that is only a key, and so may name no entity. */
  watch(object: object): Answers {
    const answers = { isFound: false, isMissed: false };
    this.answers.set(object, answers);
    return answers;
  }

  /**
   * From now on, merges under `context` get another. Stitching merges each event of a subscription
   * under the context that subscribed, whose loaders would give what the first event saw.
   */
  renew(context: object, next: object): void {
    this.renewed.set(context, next);
  }

  private watched(resolve: MergedTypeResolver): MergedTypeResolver {
    return (object, context, ...rest) => {
      const ask = (): unknown => resolve(object, this.renewed.get(context) ?? context, ...rest);
      const answers = this.answers.get(object);
      if (!answers) return ask();
      // A later stage would be sent nulls for what it needs, and might refuse its whole batch.
      if (answers.isMissed && !answers.isFound) return null;
      return Promise.resolve(ask()).then((result) => {
        answers[result == null ? "isMissed" : "isFound"] = true;
        return result;
      });
    };
  }
}
