// A form is what many keys have in common: the same header, then the same fields. Arrays of one length have a form, as
// have objects with the same names, records of one class and a `by` list. A busy form gets code of its own, in which
// each read sees one name and one kind of object, and so becomes a plain load.

import { STAGE_BYTES } from "../../assembly/abi.js";
import { TYPE_END, TYPE_FALSE, TYPE_NULL, TYPE_TRUE } from "../../assembly/key-format.js";
import { putNumber } from "../engine/numbers.js";
import { COMPILE_AFTER_USES } from "../engine/tuning.js";
import { compile, MAX_COMPILED_FIELDS } from "./compile.js";
import { DATA, type EncodedKey, takeKey } from "./encoded-key.js";
import type { Fields, Rules, Step } from "./rules.js";
import { NATIVE_TEXT_LENGTH, putLongText, putShortText } from "./text.js";

export type Reader = (object: never) => unknown;

export interface FormDefinition {
  readonly header: Uint8Array;
  /** The fields' names, in the order of the bytes. */
  readonly steps: readonly Step[];
  /** For a field that is more than a property: what reads it. */
  readonly readers?: readonly (Reader | undefined)[];
  /** Whether TYPE_END follows the fields. */
  readonly isArray?: boolean;
  /** Of a key whose fields are flat; DATA by default. */
  readonly kind?: number;
  /** The order of the properties, if the key is a plain object. */
  readonly names?: readonly string[] | undefined;
  /** Encodes a whole key from the values of its fields, whatever they are. */
  readonly encodeValues: (object: object, values: unknown[], form: Form, rules: Rules) => EncodedKey;
  /** Makes a DATA key from the values of its fields. */
  readonly rebuild?: ((values: unknown[]) => unknown) | undefined;
  /** For generated code: what the form adds to the usual pieces, or has in their place. */
  readonly source?: Partial<FormSource>;
}

/** Pieces of generated code, for a function that has a key called `object`. Its fields are `v0`, `v1` and so on. */
export interface FormSource {
  /** The values that the pieces name. */
  readonly scope: Record<string, unknown>;
  /** The key itself, or "undefined" if `object` only has its fields. */
  readonly key: string;
  /** Statements that `break unfit` unless `object` has this form. */
  readonly guard: string;
  /** Reads each field. This is all the user code there is, after the guard. */
  readonly read: string;
  /** Whether every field is flat: a string that is not very long, a number other than -0, a boolean or null. */
  readonly isFlat: string;
  /** Writes a flat key to `memory`, whose `view` it has, and moves `at` to its end. */
  readonly write: string;
  /** Holds only if a copy of the key would lose nothing. */
  readonly isCopyable: string;
  /** All the fields, with commas between them. */
  readonly fields: string;
}

/** The most that a flat key takes, so that one more always fits a stage that is half full. */
export const FLAT_KEY_BYTES: number = STAGE_BYTES / 2;
/** A longer header holds the names of an object that is used as a dictionary. */
const MAX_COMPILED_HEADER = 16;

export class Form {
  readonly definition: FormDefinition;
  /** Reads each field once, in order. */
  read: (object: object) => unknown[];
  /** Generated. Returns `undefined`, having read no field, for a key of another form; unless told that it `fits`. */
  tryEncode: ((object: unknown, rules: Rules, fits: boolean) => EncodedKey | undefined) | undefined = undefined;
  /** The stores' own: how often they have met the form, and the code that they have generated for it. */
  uses: number = 0;
  readonly operations: unknown[] = [];

  constructor(definition: FormDefinition) {
    const { steps, readers } = definition;
    let reads = 0;
    this.definition = definition;
    this.read = (object) => {
      if (++reads === COMPILE_AFTER_USES) Object.assign(this, compileEncoder(this));
      return steps.map((step, i) => (readers?.[i] ? readers[i](object as never) : (object as Fields)[step]));
    };
  }

  /** Encodes a whole key that is known to have this form. */
  encode(object: object, rules: Rules): EncodedKey {
    return (
      this.tryEncode?.(object, rules, true) ?? this.definition.encodeValues(object, this.read(object), this, rules)
    );
  }

  /** Joins a line of code for each field. */
  each(line: (field: string, i: number) => string, separator: string = ""): string {
    return this.definition.steps.map((_, i) => line(`v${i}`, i)).join(separator);
  }
}

/** Returns `undefined` for a form that is not worth code of its own. */
export function sourceOf(form: Form): FormSource | undefined {
  const { header, steps, readers, isArray, source } = form.definition;
  if (steps.length === 0 || steps.length > MAX_COMPILED_FIELDS || header.length > MAX_COMPILED_HEADER) return undefined;
  // A code unit takes up to 3 bytes. The rest covers a terminator, and a last word that is written whole.
  const maxText = Math.floor((FLAT_KEY_BYTES - 2 * MAX_COMPILED_HEADER) / steps.length / 3) - 1;
  const scope: Record<string, unknown> = { putNumber, putShortText, putLongText, ...source?.scope };
  for (const [i, step] of steps.entries()) scope[`field${i}`] = readers?.[i] ?? step;
  let writeHeader = "";
  for (let i = 0; i < header.length; i += 4) writeHeader += `view.setInt32(at + ${i}, ${wordOf(header, i)}, true);`;
  return {
    key: "object",
    guard: "",
    read: form.each(
      (v, i) =>
        `const ${v} = ${readers?.[i] ? `field${i}(object)` : `object[${typeof steps[i] === "number" ? steps[i] : `field${i}`}]`};`,
    ),
    isFlat: form.each(
      (v) => `(typeof ${v} === "number" ? !Object.is(${v}, -0) :
        typeof ${v} === "string" ? ${v}.length < ${maxText} : ${v} === null || typeof ${v} === "boolean")`,
      "&&",
    ),
    write: `${writeHeader} at += ${header.length};
      ${form.each(
        (v) => `if (typeof ${v} === "number") at = putNumber(view, at, ${v});
          else if (typeof ${v} !== "string") view.setUint8(at++, ${v} === null ? ${TYPE_NULL} : ${v} ? ${TYPE_TRUE} : ${TYPE_FALSE});
          else at = (${v}.length < ${NATIVE_TEXT_LENGTH} ? putShortText(view, at, ${v}) : putLongText(memory, at, ${v}))
            ${header.length === 0 ? "- 1" : ""};`,
      )}
      ${isArray ? `view.setUint8(at++, ${TYPE_END});` : ""}`,
    isCopyable: "false",
    fields: form.each((v) => v, ","),
    ...source,
    scope,
  };
}

function compileEncoder(form: Form): Pick<Form, "read" | "tryEncode"> | undefined {
  const source = sourceOf(form);
  if (source === undefined) return undefined;
  const { encodeValues, names, kind = DATA } = form.definition;
  const { guard, read, isFlat, write, fields } = source;
  return compile(
    { ...source.scope, form, encodeValues, takeKey, order: names },
    `return {
      read(object) { ${read} return [${fields}]; },
      tryEncode(object, rules, fits) {
        unfit: {
          if (fits === false) { ${guard} }
          ${read}
          if (!(${isFlat})) return encodeValues(object, [${fields}], form, rules);
          const memory = takeKey(${source.key}, rules);
          memory.reserve(${FLAT_KEY_BYTES}, 0);
          const { view } = memory;
          let at = 0;
          ${write}
          memory.end = at;
          memory.kind = ${kind};
          memory.names = order;
          return memory;
        }
      },
    };`,
  );
}

/** The four bytes from `at` on, or as many as there are. */
export function wordOf(bytes: Uint8Array, at: number): number {
  return bytes.subarray(at, at + 4).reduceRight((word, byte) => (word << 8) | byte, 0);
}
