/**
 * The same stream, which calls `onEnd` once: when it completes, fails or is left. A generator's
 * `finally` cannot do this, as it waits for a pending `next()` and never runs without a first one.
 */
export function watchEnd(
  source: AsyncIterator<string>,
  onEnd: (failure: unknown) => void,
): AsyncIterableIterator<string> {
  let ended = false;
  const end = (failure?: unknown): void => {
    if (ended) return;
    ended = true;
    onEnd(failure);
  };
  return {
    async next() {
      try {
        const result = await source.next();
        if (result.done) end();
        return result;
      } catch (failure) {
        end(failure);
        throw failure;
      }
    },
    async return(failure?: unknown) {
      end(failure);
      await source.return?.();
      return { done: true, value: undefined };
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
