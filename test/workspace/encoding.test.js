import fc from "fast-check";
import { expect, test } from "vitest";
import { decode, encode } from "../../src/workspace/encoding.js";

test("any bytes come back from their text as they were", () => {
  const start = fc.constantFrom("2f2f", "efbbbf2f2f", "fffe2f00", "feff002f");
  const pairs = fc.uint16Array().map((units) => Buffer.from(units.buffer));
  fc.assert(
    fc.property(start, pairs, (hex, rest) => {
      const bytes = Buffer.concat([Buffer.from(hex, "hex"), rest]);
      expect(encode(decode(bytes))).toEqual(bytes);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test("a character that the encoding lacks is refused, not mangled", () => {
  const { encoding } = decode(Buffer.from("caf\xe9", "latin1"));
  expect(() => encode({ text: "日", encoding })).toThrow("which the file's encoding lacks");
});
