import { isUtf8 } from "node:buffer";
import { expect, test } from "vitest";
import { Scanner } from "../../src/engine/scanner.js";
import { randomBelow, range, SEED } from "../support/keys.js";

test("the first fault is found wherever it lies among the blocks", () => {
  const below = randomBelow(SEED);
  const characters = [..."aaé€😀\u0080\u07ff\u0800\ud7ff\ue000\uffff\u{10000}\u{10ffff}"];
  const edges = [
    0x41, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc1, 0xc2, 0xdf, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5, 0xff,
  ];
  const text = (length, kinds) => Buffer.from(range(length, () => characters[below(kinds)]).join(""));
  const scanner = new Scanner(false);
  for (let run = 0; run < 20_000; run++) {
    const kinds = below(2) === 0 ? 1 : characters.length;
    const [front, odd] = [text(below(140), kinds), Buffer.from(range(below(5), () => edges[below(edges.length)]))];
    const bytes = Buffer.concat([front, odd, text(below(100), kinds)]);
    const sound = [4, 3, 2, 1, 0].find((length) => length <= odd.length && isUtf8(odd.subarray(0, length)));
    scanner.start = scanner.end;
    const start = scanner.append(bytes);
    const found = scanner.firstInvalidUtf8(start) - start;
    if (found !== (isUtf8(bytes) ? bytes.length : front.length + sound))
      expect.fail(`${bytes.toString("hex")}: ${found}`);
  }
});
