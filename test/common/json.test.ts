import fc from "fast-check";
import { expect, it } from "vitest";
import { parseJson, parseJsonAsWritten, RawNumber, stringifyJson } from "../../common/json.js";

it("keeps every digit, and leaves digits in strings alone", () => {
  const text = '{"a":[9007199254740993,1e400,1.5],"__proto__":"9007199254740993 \\" 1e400"}';
  const value = parseJson(text) as any;
  expect(value.a).toEqual([new RawNumber("9007199254740993"), new RawNumber("1e400"), 1.5]);
  expect(stringifyJson(value)).toBe(text);
});

it("gives plain numbers where no digit is lost, and the last value of a repeated key", () => {
  const text = '{"a":[9007199254740993],"b":10.50,"a":[9007199254740992],"c":1e400,"c":{"d":1}}';
  expect(parseJson(text)).toEqual({ a: [9007199254740992], b: 10.5, c: { d: 1 } });
});

it("can print any number as it was written, at any place", () => {
  const number = fc.stringMatching(/^-?(0|[1-9]\d{0,22})(\.0{0,8}\d{1,3})?([eE][+-]?\d{1,3})?$/);
  const place = fc.constantFrom("#", "[1,#]", '{"a\\"":["1.0",{}],"__proto__":{"b":[[],#]}}');
  fc.assert(
    fc.property(number, place, (text, around) => {
      const json = around.replace("#", text);
      expect(stringifyJson(parseJsonAsWritten(json))).toBe(json);
    }),
    { seed: 1, numRuns: 3000 },
  );
});
