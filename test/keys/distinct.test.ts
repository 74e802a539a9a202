// Keys that other tools run together or pull apart, on every path into a table.

import { runInNewContext } from "node:vm";
import { Counter, columns, countBy, equals, factorize, HashMap, HashSet, hash, unique } from "keywise";
import { describe, expect, test } from "vitest";
import { range } from "../support/keys.js";

const floatsOf = (...bits) => new Float64Array(BigUint64Array.from(bits).buffer);
const NANS = floatsOf(0x7ff8000000000000n, 0xfff8000000000000n, 0x7ff0000000000001n);
const long = "x".repeat(70_000);
class Thing {}

// Each row lists groups: keys in one group are equal, and keys in different groups are not.
const CASES = {
  "fields that run together": [
    [["1", "23"]],
    [["12", "3"]],
    [["1\x1f2", "3"]],
    [["1", "2\x1f3"]],
    [["q", null]],
    [[null, "q"]],
  ],
  "integers that pack together": [[[3, 0]], [[0, 3]], [[2 ** 32, 5]], [[0, 5]], [[-1, 4]], [[2 ** 32 - 1, 4]]],
  "lone surrogates": [["k\ud801"], ["\udc02x"], ["k\udc02"], ["k\ufffd"], ["\ufeffk"], ["k"], ["k\ud801\udc02x"]],
  "long text with odd ends": [
    [`\ufeff${long}`],
    [long],
    [`${long}\ud801`],
    [`${long}\ufffd`],
    [`${long}a`],
    [`${long}b`],
  ],
  "trailing zeros": [[""], ["\0"], ["\0\0"], [[]], [[""]], [["", ""]], [[[]]], [[undefined], new Array(1)]],
  types: [new Date(5), new Date(5).toISOString(), 5, NaN, null, undefined, 8, "8", 8n, true, 1].map((value) => [
    [value],
  ]),
  primitives: [[0, -0], [NaN, ...NANS], [1], [1n], ["1"], [true], [null], [undefined], [2 ** 53], [2n ** 53n], [-1n]],
  "nested zeros": [
    [[0], [-0]],
    [{ a: 0 }, { a: -0 }],
  ],
  "odd values": [[[1 / 0], [1 / 0]], [[-1 / 0]], [[new Date(NaN)], [new Date("never")]]],
  "property order": [
    [
      { w: 1, h: 2 },
      { h: 2, w: 1 },
    ],
    [{ w: 2, h: 1 }],
    [{}],
    [{ w: undefined }],
    [{ 0: 1 }],
    [[1]],
  ],
  "names that objects inherit": [
    ["valueOf"],
    ["__proto__"],
    [JSON.parse('{"__proto__":1}')],
    [{}],
    [{ constructor: 1 }],
  ],
  "what is no part of an object's value": [
    [
      { a: 1 },
      { a: 1, [Symbol()]: 2 },
      Object.defineProperty({ a: 1 }, "hidden", { value: 2 }),
      { __proto__: null, a: 1 },
    ],
  ],
  "other realms": ["({ a: [1] })", "[1]", "new Date(1)", "new Int8Array(1)", "new ArrayBuffer(1)"].map((source) => [
    runInNewContext(source),
    new Function(`return ${source}`)(),
  ]),
  binary: [
    [Uint8Array.of(1, 2), Buffer.from([1, 2]), Uint8Array.of(0, 1, 2).subarray(1)],
    [Int8Array.of(1, 2)],
    [Uint8ClampedArray.of(1, 2)],
    [Uint8Array.of(1, 2).buffer],
    [new DataView(Uint8Array.of(1, 2).buffer)],
    [[1, 2]],
    range(3, (i) => NANS.subarray(i, i + 1)),
    [Float32Array.of(0), Float32Array.of(-0)],
  ],
  identities: [
    new Thing(),
    new Thing(),
    /a/,
    /a/,
    () => 1,
    Symbol("a"),
    Symbol("a"),
    Object.create({}),
    Object(1),
    Object(1),
  ]
    .concat(
      Symbol.for("a"),
      Object.create(Date.prototype),
      new (class {
        hashCode = () => 1;
      })(),
    )
    .map((value) => [value, value]),
  "more names than a shape may have": range(2, (last) =>
    range(2, (flip) => {
      const entries = range(300, (i) => [`name${i}`, i === 299 ? last : i]);
      return Object.fromEntries(flip ? entries.reverse() : entries);
    }),
  ),
};

describe.each(Object.keys(CASES))("%s", (name) => {
  const groups = CASES[name];
  const keys = groups.flat();
  const codes = groups.flatMap((group, code) => group.map(() => code));
  // Enough to reach batches.
  const many = range(40, () => keys).flat();

  test("equals and hash", () => {
    for (const [i, a] of keys.entries()) {
      expect(keys.map((b) => equals(a, b))).toEqual(codes.map((code) => code === codes[i]));
      expect(hash(a)).toBe(hash(groups[codes[i]][0]));
    }
  });

  test("single calls", () => {
    const map = new HashMap();
    for (const key of keys) map.getOrInsert(key, map.size);
    expect(keys.map((key) => map.get(key))).toEqual(codes);
  });

  test("bulk calls", () => {
    expect([...factorize(many).codes]).toEqual(range(40, () => codes).flat());
    expect(unique(columns({ many })).length).toBe(groups.length);
    expect([...countBy(many).values()]).toEqual(groups.map((group) => 40 * group.length));
  });

  test("copies read back equal", () => {
    expect([...new Counter(many).keys()].map((key, code) => equals(key, groups[code][0]))).not.toContain(false);
  });
});

test("a Float64Array's zeros and NaNs make two keys", () => {
  for (const times of [1, 100]) {
    const floats = new Float64Array(5 * times);
    for (let i = 0; i < times; i++) {
      floats[5 * i + 1] = -0;
      floats.set(NANS, 5 * i + 2);
    }
    expect([...countBy(floats)]).toStrictEqual([
      [0, 2 * times],
      [NaN, 3 * times],
    ]);
  }
});

test("a rebuilt __proto__ field is a field", () => {
  const [key] = new Counter([JSON.parse('{"__proto__":{"polluted":1}}')]).keys();
  expect(Object.getPrototypeOf(key)).toBe(Object.prototype);
  expect(Object.entries(key)).toEqual([["__proto__", { polluted: 1 }]]);
});

test("an enumerable property of Object.prototype is no field", () => {
  const set = new HashSet([{ a: 1, extra: 2 }]);
  Object.prototype.extra = 2;
  try {
    expect(set.has({ a: 1 })).toBe(false);
  } finally {
    delete Object.prototype.extra;
  }
});

test("objects stay exact after the process has run out of shape numbers", () => {
  const counter = new Counter();
  for (const i of range(6000)) counter.add({ [`n${i}`]: 1, z: 2 }).add({ z: 2, [`n${i}`]: 1 });
  expect([...counter]).toEqual(range(6000, (i) => [{ [`n${i}`]: 1, z: 2 }, 2]));
});

test("an object compared by identity shows no trace of it", () => {
  const thing = new Thing();
  hash(thing);
  expect(Reflect.ownKeys(thing)).toEqual([]);
});

test("a character of any width, at any place in a short string, is read back unchanged", () => {
  const texts = [];
  for (const character of ["\0", "\x7f", "\x80", "é", "\xff", "\u0100", "\u0141", "\u8000", "\ud800", "😀"]) {
    for (let length = 0; length < 9; length++) {
      for (let at = 0; at <= length; at++) texts.push("a".repeat(at) + character + "b".repeat(length - at));
    }
  }
  for (const keys of [texts, texts.map((text) => [text, 1])]) {
    const counter = new Counter();
    for (const key of keys) counter.add(key);
    expect([...counter.addAll(keys)]).toEqual(keys.map((key) => [key, 2]));
  }
});
