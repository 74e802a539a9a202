// A form is what many keys have in common: the same header, then the same fields. Arrays of one length have a form, as
// have objects with the same names, records of one class and a `by` list. A busy form gets code of its own, in which
// each read sees one name and one kind of object, and so becomes a plain load.

import { PAIR_HEADER_BYTES } from "../../assembly/abi.js";
import { MAX_NUMBER_BYTES, TYPE_END, TYPE_FALSE, TYPE_NULL, TYPE_TRUE } from "../../assembly/key-format.js";
import { putNumber } from "../engine/numbers.js";
import { COMPILE_AFTER_USES } from "../engine/tuning.js";
import { compile, MAX_COMPILED_FIELDS } from "./compile.js";
import type { Step } from "./describe.js";
import { currentKey, DATA, type EncodedKey, FIRST_FORM, type Rules } from "./encoded-key.js";
import type { Layout } from "./shapes.js";
import type { Specialist } from "./specialist.js";
import { NATIVE_TEXT_LENGTH, putShortText } from "./text.js";

export type Fields = Record<Step, unknown>;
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
  readonly layout?: Layout;
  /** Statements that `break unfit` unless `object` has this form, and the values that they name. */
  readonly guard?: string;
  readonly scope?: Record<string, unknown>;
  /** Encodes a whole key from the values of its fields, whatever they are, and holds it. */
  readonly encodeValues: (object: object, values: unknown[], form: Form, rules: Rules) => EncodedKey;
}

/** The most that a flat field takes. */
const FLAT_FIELD_BYTES = Math.max(3 * NATIVE_TEXT_LENGTH, MAX_NUMBER_BYTES);
/** A longer header holds the names of an object that is used as a dictionary. */
const MAX_COMPILED_HEADER = 16;

let lastNumber = FIRST_FORM;

export class Form {
  readonly definition: FormDefinition;
  specialist: Specialist | undefined = undefined;
  /** Reads each field once, in order. */
  read: (object: object) => unknown[];

  constructor(definition: FormDefinition) {
    const { steps, readers } = definition;
    let uses = 0;
    this.definition = definition;
    this.read = (object) => {
      if (++uses === COMPILE_AFTER_USES) Object.assign(this, specialize(this));
      return steps.map((step, i) => (readers?.[i] ? readers[i](object as never) : (object as Fields)[step]));
    };
  }

  /** Encodes a whole key that is known to have this form. */
  encode(object: object, rules: Rules): EncodedKey {
    const { specialist } = this;
    if (specialist !== undefined) return specialist.encode(object, rules, true) as EncodedKey;
    return this.definition.encodeValues(object, this.read(object), this, rules);
  }
}

/** Pieces of generated code, for a function that has an `object`, and a `view` to write to from `at`. */
export interface FormSource {
  readonly scope: Record<string, unknown>;
  /** Goes before the function. */
  readonly prelude: string;
  /** Reads each field into a local. This is all the user code there is. */
  readonly read: string;
  readonly values: string;
  /** Whether every field is flat: a short string, a number other than -0, a boolean or null. */
  readonly isFlat: string;
  /** Writes a flat key, in at most `maxBytes`. */
  readonly write: string;
  readonly maxBytes: number;
  each(line: (value: string, i: number) => string, separator?: string): string;
}

/** Returns `undefined` for a form that is not worth code of its own. */
export function sourceOf({ definition }: Form): FormSource | undefined {
  const { header, steps, readers, isArray } = definition;
  if (steps.length === 0 || steps.length > MAX_COMPILED_FIELDS || header.length > MAX_COMPILED_HEADER) return undefined;
  const each: FormSource["each"] = (line, separator = "") => steps.map((_, i) => line(`v${i}`, i)).join(separator);
  let writeHeader = "";
  for (let i = 0; i < header.length; i += 4)
    writeHeader += `view.setInt32(at + ${i}, ${wordOf(header.subarray(i))}, true);`;
  return {
    scope: { steps, readers, putNumber, putShortText, putConstant },
    prelude: each((_, i) => `const field${i} = ${readers?.[i] ? "readers" : "steps"}[${i}];`),
    read: each(
      (v, i) =>
        `const ${v} = ${readers?.[i] ? `field${i}(object)` : `object[${typeof steps[i] === "number" ? steps[i] : `field${i}`}]`};`,
    ),
    values: `[${each((v) => v, ",")}]`,
    isFlat: each(
      (v) =>
        `(typeof ${v} === "number" ? ${v} !== 0 || 1 / ${v} > 0 : typeof ${v} === "string" ?` +
        ` ${v}.length < ${NATIVE_TEXT_LENGTH} : ${v} === null || typeof ${v} === "boolean")`,
      "&&",
    ),
    write:
      `${writeHeader} at += ${header.length};` +
      each(
        (v) =>
          `at = typeof ${v} === "number" ? putNumber(view, at, ${v}) : typeof ${v} === "string" ?` +
          ` putShortText(view, at, ${v}) : putConstant(view, at, ${v});`,
      ) +
      (isArray ? `view.setUint8(at++, ${TYPE_END});` : ""),
    maxBytes: header.length + steps.length * FLAT_FIELD_BYTES + 1,
    each,
  };
}

function specialize(form: Form): Pick<Form, "read" | "specialist"> | undefined {
  const source = sourceOf(form);
  if (source === undefined) return undefined;
  const { header, steps, guard = "", scope, encodeValues, kind = DATA } = form.definition;
  const { each, read, values } = source;
  const fields = each((v) => v, ",");
  const number = lastNumber++;
  const isPair = steps.length === 2 && header.length <= PAIR_HEADER_BYTES && kind === DATA;
  const pairHeader = wordOf(header) | (header.length << (8 * PAIR_HEADER_BYTES));
  const areIntegers = each(
    (v) => `typeof ${v} === "number" && (${v} | 0) === ${v} && (${v} !== 0 || 1 / ${v} > 0)`,
    "&&",
  );
  /** Reads the fields, then calls `onPair` with integers or `onKey` with an encoded key. `rest` are more arguments. */
  const pass = (onPair: string, onKey: string, rules: string, rest: string = ""): string =>
    `${read}${isPair ? `if (${areIntegers}) return ${onPair}(${pairHeader}, v0 | 0, v1 | 0${rest});` : ""}
    return ${onKey}(isLast(${fields}) ? currentKey() : encodeFields(object, ${rules}, ${fields})${rest});`;
  return compile(
    { ...scope, ...source.scope, encodeValues, form, isSame, currentKey },
    `${source.prelude}
    function isLast(${fields}) {
      const { source, fields } = currentKey();
      return source === ${number} && ${each((v, i) => `isSame(${v}, fields[${i}])`, "&&")};
    }
    function encodeFields(object, rules, ${fields}) {
      if (!(${source.isFlat})) return encodeValues(object, ${values}, form, rules);
      const key = currentKey();
      const { fields } = key;
      key.begin();
      key.kind = ${kind};
      key.reserve(${source.maxBytes}, 0);
      ${each((v, i) => `fields[${i}] = ${v};`)}
      const { view } = key;
      let at = 0;
      ${source.write}
      return key.finish(at, ${number});
    }
    return {
      read(object) { ${read} return ${values}; },
      specialist: {
        encode(object, rules, fits) {
          unfit: { if (fits === false) { ${guard} } ${pass("currentKey().setIntegers", "", "rules")} }
        },
        find(store, object) {
          unfit: { ${guard} ${pass("store.findIntegers", "store.findEncoded", "store.keying.rules", ", object")} }
          return store.findAny(object);
        },
        write(store, object, value) {
          unfit: { ${guard} ${pass("store.writeIntegers", "store.writeEncoded", "store.rules", ", object, value")} }
          store.writeAny(object, value);
        },
        equals() {},
      },
    };`,
  );
}

function wordOf(bytes: Uint8Array): number {
  return bytes.subarray(0, 4).reduceRight((word, byte) => (word << 8) | byte, 0);
}

/** Each comparison sees one type, so that none becomes a call. A -0 is not the 0 that was encoded: it is not flat. */
function isSame(value: unknown, last: unknown): boolean {
  if (typeof value === "number") return typeof last === "number" && Object.is(value, last);
  return typeof value === "string" ? typeof last === "string" && value === last : value === last;
}

function putConstant(view: DataView, at: number, value: boolean | null): number {
  view.setUint8(at, value === null ? TYPE_NULL : value ? TYPE_TRUE : TYPE_FALSE);
  return at + 1;
}
