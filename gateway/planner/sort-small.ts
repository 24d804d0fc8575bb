/** Below this length, `Array.prototype.sort` takes longer to set itself up than to sort. */
const SMALL = 24;

/** Sorts in place and stably, as `sort` does. The planner sorts a few items for every selection. */
export function sortSmall<Item>(items: Item[], compare: (a: Item, b: Item) => number): Item[] {
  if (items.length > SMALL) return items.sort(compare);
  for (let end = 1; end < items.length; end++) {
    const item = items[end] as Item;
    let at = end;
    for (; at > 0 && compare(item, items[at - 1] as Item) < 0; at--) {
      items[at] = items[at - 1] as Item;
    }
    items[at] = item;
  }
  return items;
}
