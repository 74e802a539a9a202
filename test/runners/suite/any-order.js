// Runs inside each runner, after the tester that the docs give.

import { HashMap } from "keywise";
import { COLLECTIONS } from "./values.js";

for (const [name, make] of Object.entries(COLLECTIONS)) {
  test(`order does not matter in ${name}`, () => {
    expect(make(1, 2)).toEqual(make(2, 1));
    expect(make(1, 2)).toStrictEqual(make(2, 1));
    expect(make(1, 2)).not.toEqual(make(3, 1));
    expect(make(1, 2)).not.toEqual(make(1));
    expect(make(1)).not.toEqual(make(1, 2));
  });
}

test("asymmetric matchers work on a collection and inside it", () => {
  const map = new HashMap([[[1], "a"]]);
  expect(map).toEqual(expect.any(HashMap));
  expect(map).toEqual(new HashMap([[[1], expect.any(String)]]));
  expect(map).not.toEqual(new HashMap([[[1], expect.any(Number)]]));
});
