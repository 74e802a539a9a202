import { COMPILE_AFTER_USES } from "../engine/tuning.js";
import type { Step } from "./describe.js";
import type { KeyWriter } from "./writer.js";

export type Fields = Record<Step, unknown>;
export type WriteChild = (writer: KeyWriter, parent: object, step: Step, value: unknown) => void;
type WriteFields = (writer: KeyWriter, object: object) => unknown[] | undefined;

const MAX_COMPILED_FIELDS = 32;
let mayCompile = true;
let compiled = 0;

/** Writes the same named fields of many objects. */
export class FieldList {
  readonly names: readonly Step[];
  /** Reads each field once. Returns the values if the key has turned out lossy, and so may have to be kept. */
  write: WriteFields;

  constructor(names: readonly Step[], writeChild: WriteChild) {
    this.names = names;
    let uses = 0;
    this.write = (writer, object) => {
      if (++uses === COMPILE_AFTER_USES) this.write = compile(names, writeChild) ?? this.write;
      const values: unknown[] = [];
      for (const name of names) {
        const value = (object as Fields)[name];
        values.push(value);
        writeChild(writer, object, name, value);
      }
      return writer.lossy ? values : undefined;
    };
  }
}

/**
 * Unrolls the loop, so that each read sees one name and the engine can make it a plain load.
 * The source holds only numbers: names arrive as arguments.
 */
function compile(names: readonly Step[], writeChild: WriteChild): WriteFields | undefined {
  if (!mayCompile || names.length > MAX_COMPILED_FIELDS) return undefined;
  const each = (line: (i: number) => string): string => names.map((_, i) => line(i)).join("");
  // The count makes each source unique; engines share what they learn between equal ones.
  const source = `"use strict"; // ${compiled++}
    const child = writeChild${each((i) => `, name${i} = names[${i}]`)};
    return function writeFields(writer, object) {
      ${each((i) => `const value${i} = object[name${i}]; child(writer, object, name${i}, value${i});`)}
      return writer.lossy ? [${each((i) => `value${i},`)}] : undefined;
    };`;
  try {
    return new Function("names", "writeChild", source)(names, writeChild);
  } catch {
    // A Content-Security-Policy forbids it, and reports each try.
    mayCompile = false;
    return undefined;
  }
}
