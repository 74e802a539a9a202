// Generators of well-formed files, in all the spellings that their formats allow.

import fc from "fast-check";

const oneOf = fc.constantFrom;
const textOf = (...units) => fc.string({ unit: oneOf(...units), maxLength: 5 });
const lineEnd = oneOf("\n", "\r\n", "\r");
/** Carries what follows it across a vector, and twice over across a block. */
const LONG = "0123456789abcdefghijklmnopqrstuvwxy";

function linesOf(line, maxLength) {
  return fc
    .tuple(fc.array(fc.tuple(line, lineEnd), { maxLength }), fc.option(line, { nil: "", freq: 2 }))
    .map(([lines, last]) => lines.flat().join("") + last);
}

/** Begins with a plain letter, so that it has no byte-order mark. */
export const lineFile = fc
  .array(oneOf("a", "\n", "\n", "\r\n", "\r", "\0", "\xc3\xa9", "\xe2\x82", "\xac", "\xed\xa0\x80", "\xff", LONG), {
    maxLength: 24,
    size: "max",
  })
  .map((parts) => Buffer.from(`a${parts.join("")}`, "latin1"));

const bareCell = textOf("a", "é", " ", 'x"', "😀", LONG);
const quotedCell = textOf("a", ",", '""', "\n", "\r\n", "\r", "Ł", LONG).map((text) => `"${text}"`);
export const csvFile = (minLength) =>
  linesOf(
    fc.array(fc.oneof(bareCell, quotedCell), { minLength, maxLength: 4 }).map((cells) => cells.join()),
    4,
  );

const jsonString = textOf("a", "é", "😀", "\\n", '\\"', "\\\\", "\\/", "\\u0061", "\\ud801", LONG).map((s) => `"${s}"`);
const jsonNumber = fc.oneof(
  oneOf("0", "-0", "1", "1.0", "10e-1", "1E+2", "0.1", "-2147483648", "2147483648", "999999999999999", "1e999"),
  fc.integer().map(String),
  fc.tuple(fc.integer(), fc.nat()).map((parts) => parts.join(".")),
);
const jsonName = oneOf(
  '"a"',
  '"a"',
  '"b"',
  '"b"',
  '"c"',
  '"b.c"',
  '"\\u0061"',
  '"__proto__"',
  '"one that just fills 2 vectors"',
  '"a name that two vectors cannot hold"',
);

function jsonRecord(space) {
  const spaced = (part) => fc.tuple(space, part, space).map((parts) => parts.join(""));
  const { object, value } = fc.letrec((tie) => ({
    value: spaced(
      fc.oneof({ maxDepth: 2 }, jsonString, jsonNumber, oneOf("true", "false", "null"), tie("object"), tie("array")),
    ),
    array: fc.array(tie("value"), { maxLength: 2 }).map((items) => `[${items}]`),
    object: fc
      .array(fc.tuple(spaced(jsonName), tie("value")), { maxLength: 4 })
      .map((members) => `{${members.map((member) => member.join(":"))}}`),
  }));
  return fc.oneof({ arbitrary: object, weight: 6 }, value);
}

export const jsonLinesFile = linesOf(
  fc.oneof({ arbitrary: jsonRecord(oneOf("", "", " ", "\t")), weight: 9 }, oneOf(" ")),
  3,
);
export const jsonArrayFile = fc
  .array(jsonRecord(oneOf("", "", " ", "\r\n")), { maxLength: 4 })
  .map((items) => `[${items}]\n`);
export const jsonPaths = oneOf(["a"], ["b", "a"], ["b.c"], ["a.b", "a"], ["a name that two vectors cannot hold"]);
