import { expect, test } from "vitest";
import { count, latin1, notesOf, utf16 } from "./harness.js";

test.for([
  ["utf-16le", utf16("a\nb\na\n")],
  ["utf-16be", utf16("a\nb\na\n").swap16()],
])("lines in %s without a mark get a note, and are read once it is named", async ([encoding, file]) => {
  for (const size of [1, Infinity]) {
    const notes = [];
    await count(file, { onNote: (note) => notes.push(note) }, size);
    expect(notes).toEqual([expect.stringContaining(`looks like ${encoding.toUpperCase()}`)]);
  }
  expect((await count(file, { encoding }))[0]).toEqual(["a", 2]);
});

test("says once that it cannot fold the case of bytes", async () => {
  const file = latin1("Café\nCAFÉ\n");
  expect(await notesOf(file, { ignoreCase: true })).toEqual([expect.stringMatching(/ASCII only.*`encoding`/)]);
  expect(await count(file, { ignoreCase: true, encoding: "latin1" })).toEqual([["Café", 2]]);
});
