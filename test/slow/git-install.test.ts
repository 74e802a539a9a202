import { rmSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { ROOT } from "../support/child.js";
import { installInto, run, scratchFolder } from "../support/install.js";

test("installed from a git URL, the package builds itself and counts", () => {
  const folder = scratchFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  installInto(folder, [`git+${pathToFileURL(ROOT)}`]);
  const program = 'import { countBy } from "keywise"; console.log(countBy([[1], [2], [1]]).get([1]))';
  expect(run(folder, process.execPath, "--input-type=module", "-e", program)).toBe("2");
});
