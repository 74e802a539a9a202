import { COMPILE_AFTER_USES } from "../engine/tuning.js";
import { compile, MAX_COMPILED_FIELDS } from "./compile.js";
import type { Step } from "./describe.js";
import type { KeyWriter } from "./writer.js";

export type Fields = Record<Step, unknown>;
export type WriteChild = (writer: KeyWriter, parent: object, step: Step, value: unknown) => void;
type WriteFields = (writer: KeyWriter, object: object) => unknown[] | undefined;

/** Writes the same named fields of many objects. */
export class FieldList {
  readonly names: readonly Step[];
  /** Reads each field once. Returns the values if the key has turned out lossy, and so may have to be kept. */
  write: WriteFields;

  constructor(names: readonly Step[], writeChild: WriteChild) {
    this.names = names;
    let uses = 0;
    this.write = (writer, object) => {
      if (++uses === COMPILE_AFTER_USES) this.write = unrolled(names, writeChild) ?? this.write;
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

/** Each read then sees one name, and the engine can make it a plain load. */
function unrolled(names: readonly Step[], writeChild: WriteChild): WriteFields | undefined {
  if (names.length > MAX_COMPILED_FIELDS) return undefined;
  const each = (line: (i: number) => string): string => names.map((_, i) => line(i)).join("");
  return compile(
    { names, writeChild },
    `${each((i) => `const name${i} = names[${i}];`)}
    return function writeFields(writer, object) {
      ${each((i) => `const value${i} = object[name${i}]; writeChild(writer, object, name${i}, value${i});`)}
      return writer.lossy ? [${each((i) => `value${i},`)}] : undefined;
    };`,
  );
}
