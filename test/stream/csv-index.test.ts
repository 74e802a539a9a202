// The index reads 64 bytes at a time, so each way of quoting is tried at every place in a block.

import { test } from "vitest";
import { range } from "../support/keys.js";
import { checkAgreement, csvKeys } from "./reference.js";

const OPTIONS = { format: "csv", noHeader: true, delimiter: ",", quoting: "csv" };
const PLAIN = '1,2\r\n"3","4"\n'.repeat(20);

test.for([
  '"a,b","c"',
  '"",""',
  '"a"",b",""""',
  `"${"a,".repeat(70)}",b`,
  '"a\nb",c',
  'a"b,c",d',
  'a"",b',
  '"a"b,c',
  '"a" ,b',
  ' "a,b",c',
  '"a,b',
  "a,b,",
  ",",
])("%j agrees with the reference", async (row) => {
  for (const length of range(66)) {
    const text = `${PLAIN}${"x".repeat(length)},y\n${row}\n${PLAIN}`;
    await checkAgreement(Buffer.from(text), OPTIONS, Infinity, () => csvKeys(text));
  }
});
