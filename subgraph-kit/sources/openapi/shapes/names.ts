// Clients and stored configs depend on every name that is made here, so none of them may change.

const SPELLED: Readonly<Record<string, string>> = {
  "!": "EXCLAMATION_MARK",
  '"': "QUOTATION_MARK",
  "#": "POUND",
  $: "DOLLAR",
  "%": "PERCENT",
  "&": "AMPERSAND",
  "'": "SINGLE_QUOTE",
  "(": "LEFT_PARENTHESIS",
  ")": "RIGHT_PARENTHESIS",
  "*": "STAR",
  "+": "PLUS",
  ",": "COMMA",
  ";": "SEMICOLON",
  "<": "LESS_THAN",
  "=": "EQUALS",
  ">": "GREATER_THAN",
  "?": "QUESTION_MARK",
  "@": "AT",
  "[": "LEFT_SQUARE_BRACE",
  "\\": "BACKSLASH",
  "]": "RIGHT_SQUARE_BRACE",
  "^": "CARET",
  "`": "BACKTICK",
  "{": "LEFT_CURLY_BRACE",
  "|": "PIPE",
  "}": "RIGHT_CURLY_BRACE",
  "~": "TILDE",
};

const PARENTHESES = /\((.+?)\)/;

/** A valid GraphQL name for any text. */
export function graphqlName(text: string): string {
  let plain = text.trim();
  while (PARENTHESES.test(plain)) plain = plain.replace(PARENTHESES, "$1");
  const name = plain
    .replace(/^(?=\+?\d)/, "_")
    .replace(/^-(?=\d)/, "NEGATIVE_")
    .replace(/[ ./:-]/g, "_")
    .replace(/\W/gu, (char) => `_${SPELLED[char] ?? char.charCodeAt(0)}_`)
    .replace(/^__/, "_0");
  return /^(Query|Mutation|Subscription|File|)$/.test(name) ? `${name}_` : name;
}

/** Names a parameter or a property. */
export type FieldNamer = (text: string) => string;

/** `filter[name]` is `filter_name`, and `ids[]` is `ids`. */
export function fieldName(text: string): string {
  return graphqlName(text.replace(/(?<=.)\[\]/g, "").replace(/(?<=.)\[([^[\]]+)\]/g, "_$1"));
}

export function enumValueName(value: unknown): string {
  const name = graphqlName(String(value));
  return /^(true|false|null)$/.test(name) ? name.toUpperCase() : name;
}

interface Rivalry<Item> {
  /** Whether an item is spelled just as its name is. */
  isExact?(item: Item, name: string): boolean;
  readonly taken?: Iterable<string>;
}

/** Of items that want one name, an exact one gets it, or else the last. The others end in `_2`, `_3`. */
export function distinctNames<Item>(
  items: readonly Item[],
  nameOf: (item: Item) => string,
  { isExact, taken = [] }: Rivalry<Item> = {},
): Map<Item, string> {
  const wanted = new Map(items.map((item) => [item, nameOf(item)]));
  const winners = new Map<string, Item>();
  for (const [item, name] of wanted) {
    if (!winners.has(name) || !isExact?.(winners.get(name) as Item, name)) winners.set(name, item);
  }
  const used = new Set([...taken, ...winners.keys()]);
  for (const name of taken) winners.delete(name);
  for (const [item, name] of wanted) {
    if (winners.has(name) && winners.get(name) === item) continue;
    wanted.set(item, claim(used, name, "_"));
  }
  return wanted;
}

/** Adds `name` to `used`, with a number after it if it is there already. */
export function claim(used: Set<string>, name: string, separator = ""): string {
  let free = name;
  const stem = name.endsWith(separator) ? name : name + separator;
  for (let number = 2; used.has(free); number++) free = stem + number;
  used.add(free);
  return free;
}
