import { expect, test } from "vitest";
import { shell } from "./shell.js";

/** The scanner's memory stays below this, so it is the table that is refused. */
const REFUSE_GROWTH = `
  const { grow } = WebAssembly.Memory.prototype;
  WebAssembly.Memory.prototype.grow = function (pages) {
    if (this.buffer.byteLength + pages * 65536 > 4e6) throw new RangeError("refused");
    return grow.call(this, pages);
  };`;

test.for(["count", "count -i", "unique", "unique --keep last"])("%s reports a full table in one line", (command) => {
  const line = `seq -f %0100g 60000 > n.txt; "$NODE" -r ./refuse.cjs "$CLI" ${command} n.txt > /dev/null`;
  const { status, stderr } = shell(line, { "refuse.cjs": REFUSE_GROWTH });
  expect(stderr).toMatch(/^keywise: n\.txt, line \d{4,5}: out of room: .* keys.*\n$/);
  expect(status).toBe(1);
});
