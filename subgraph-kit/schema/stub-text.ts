const COMMENTS = /\/\*.*?\*\/|\/\/[^\n]*/gs;
const ENDS_IN_COMPLAINT =
  /throw (?:new )?Error\(\s*(["'`])(@\w+|\w+\.\w+) is not implemented yet\.\1,?\s*\);?\s*\}$/;

/** What a stub throws. Users have these in their files, so the words must stay as they are. */
export function complaintOf(label: string): string {
  return `${label} is not implemented yet.`;
}

/** If a function's code is still a stub's, its label, such as `Query.products` or `@auth`. */
export function stubLabelIn(functionCode: string): string | undefined {
  if (!functionCode.includes(complaintOf(""))) return undefined;
  const code = functionCode.replace(COMMENTS, "");
  return /\breturn\b/.test(code) ? undefined : ENDS_IN_COMPLAINT.exec(code)?.[2];
}
