// Counts bits and probes; nothing here is timed. Each seed is a fresh copy of the library with a fixed seed.

import { afterEach, describe, expect, test, vi } from "vitest";
import { randomBelow, range } from "../support/keys.js";

const KEYS = 40_000;

async function seeded(seed) {
  const below = randomBelow(seed);
  vi.resetModules();
  vi.spyOn(crypto, "getRandomValues").mockImplementation((bytes) =>
    Object.assign(
      bytes,
      bytes.map(() => below(256)),
    ),
  );
  return await import("keywise");
}

afterEach(() => vi.restoreAllMocks());

class Numbered {
  constructor(code) {
    this.code = code;
  }
  equals(other) {
    return this.code === other.code;
  }
  hashCode() {
    return this.code;
  }
}

/** Sets one chosen bit in each of 16 words, as the bits of `i` say. Pairs of such flips cancel in multiply-and-shift chains. */
function flips(i, bits, wordStride = 1) {
  const words = new Uint32Array(16 * wordStride);
  for (let word = 0; word < 16; word++) if ((i >> word) & 1) words[word * wordStride] = bits;
  return words;
}

function permutation(i) {
  const pool = range(8);
  return range(
    8,
    (place) => pool.splice(Math.floor(i / range(place).reduce((n, k) => n * (8 - k), 1)) % (8 - place), 1)[0],
  );
}

const prefix = "https://example.com/".repeat(6);
const FAMILIES = {
  sequential: (i) => i,
  "strided by 4096": (i) => i * 4096,
  "high bits of an int32": (i) => i << 16,
  "high bits of a double": (i) => i * 2 ** 37,
  "high bits of a bigint": (i) => BigInt(i) << 200n,
  grid: (i) => [i % 200, Math.floor(i / 200)],
  "close fractions": (i) => 1 + i * Number.EPSILON,
  "shared prefix": (i) => prefix + i,
  "shared suffix": (i) => i + prefix,
  "permuted fields": permutation,
  "top bits of words": (i) => flips(i, 2 ** 31),
  "top bits of words, with their shifts": (i) => flips(i, 0x80008000),
  "top bits of 64-bit words": (i) => flips(i, 2 ** 31, 2),
  "one bit in each stride": (i) => flips(i, 1, 8),
  "sequential hash codes": (i) => new Numbered(i),
  "strided hash codes": (i) => new Numbered(i << 16),
  "hash codes beyond 32 bits": (i) => new Numbered((i % 200) * 2 ** 32 + Math.floor(i / 200)),
};

describe.each([1, 2, 3])("seed %i", (seed) => {
  test("patterned keys probe like random ones", async () => {
    const { HashSet } = await seeded(seed);
    const below = randomBelow(seed);
    const statsOf = (make) => new HashSet(range(KEYS, make), { copyKeys: false }).stats();
    const random = statsOf(() => [below(2 ** 30), below(2 ** 30)]);
    expect(random.meanProbeLength).toBeLessThan(1.15);
    for (const [name, make] of Object.entries(FAMILIES)) {
      const { size, meanProbeLength, maxProbeLength } = statsOf(make);
      expect(size, name).toBe(KEYS);
      expect(meanProbeLength, name).toBeLessThan(random.meanProbeLength + 0.02);
      expect(maxProbeLength, name).toBeLessThan(2 * random.maxProbeLength + 4);
    }
  });

  test("swapping whole blocks of a long key changes its hash", async () => {
    const { hash } = await seeded(seed);
    const blocks = range(8, (i) => String(i).repeat(1024));
    const codes = range(2000, (i) =>
      hash(
        permutation(i)
          .map((block) => blocks[block])
          .join(""),
      ),
    );
    expect(new Set(codes).size).toBe(2000);
  });

  test.each([4, 24, 1100])(
    "each of the last input bits of %i bytes flips each output bit half of the time",
    async (length) => {
      const { hash } = await seeded(seed);
      const below = randomBelow(seed);
      const trials = 600;
      const key = new Uint8Array(length);
      let worst = 0;
      for (let bit = 8 * Math.max(0, length - 12); bit < 8 * length; bit++) {
        const flipped = new Array(32).fill(0);
        for (let trial = 0; trial < trials; trial++) {
          for (let i = Math.max(0, length - 12); i < length; i++) key[i] = below(256);
          const before = hash(key);
          key[bit >> 3] ^= 1 << (bit & 7);
          const changed = before ^ hash(key);
          for (let out = 0; out < 32; out++) flipped[out] += (changed >>> out) & 1;
        }
        worst = Math.max(worst, ...flipped.map((count) => Math.abs(count / trials - 0.5)));
      }
      // Five standard deviations of a fair coin.
      expect(worst).toBeLessThan((5 * 0.5) / Math.sqrt(trials));
    },
  );
});
