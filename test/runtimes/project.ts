import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { installPacked, scratchFolder } from "../support/install.js";

export const ALL_PASSED = { passed: 12, failures: [] };

/** A scratch project that holds web/ and has the packed package installed, for the length of a test file. */
export function useProject() {
  const folder = scratchFolder();
  beforeAll(() => {
    installPacked(folder);
    cpSync(join(import.meta.dirname, "web"), folder, { recursive: true });
  });
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}
