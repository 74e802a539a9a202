import assert from "node:assert/strict";
import fc from "fast-check";
import { equals, HashSet, hash } from "keywise";
import { test } from "vitest";
import { anyRecipe, check } from "../support/keys.js";
import { same } from "../support/reference.js";

test("equals, hash and a set agree with the reference on every pair", () => {
  check(150, fc.array(anyRecipe, { minLength: 12, maxLength: 12 }), (recipes) => {
    for (const first of recipes) {
      const set = new HashSet([first()]);
      for (const second of recipes) {
        const [a, b] = [first(), second()];
        const expected = same(a, b);
        assert.equal(equals(a, b), expected);
        assert.equal(set.has(b), expected);
        if (expected) assert.equal(hash(a), hash(b));
      }
    }
  });
});

test("any value comes back from copyKeys as it went in", () => {
  const value = fc.anything({
    withBigInt: true,
    withNullPrototype: true,
    withSparseArray: true,
    withTypedArray: true,
    stringUnit: "binary",
    maxKeys: 4,
  });
  check(500, value, (key) => {
    const wrapped = [key];
    assert.deepEqual([...new HashSet([wrapped], { copyKeys: true })], [wrapped]);
  });
});
