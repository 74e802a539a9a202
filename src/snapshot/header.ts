// The two blocks that hold JSON: the header, and definitions.

import { type Definition, isDefinable } from "../portable/format.js";
import { damaged } from "./error.js";

const KINDS = ["set", "frozenset", "map", "counter"] as const;
const MAX_BY_NAMES = 256;
const MAX_BY_LENGTH = 4096;

/** What a collection is, apart from its entries. `true` stands for a function, which has to be given again. */
export interface Header {
  readonly kind: (typeof KINDS)[number];
  readonly copyKeys: boolean;
  readonly by?: string | readonly string[] | true;
  readonly instances?: "value" | "refuse" | true;
  /** With `equals`. */
  readonly hash?: true;
  /** Present if the command wrote it. */
  readonly source?: KeySchema;
}

/** What the command's keys were taken from, and how they were compared. */
export interface KeySchema {
  readonly format: "lines" | "csv" | "json";
  /** The key's names in order, or column numbers. Empty for a whole line, JSON record or row without a header. */
  readonly fields: readonly string[];
  /** Whether the key is the whole record. */
  readonly wholeRecord: boolean;
  readonly noHeader: boolean;
  readonly ignoreCase: boolean;
  readonly trim: boolean;
  readonly normalize: "nfc" | "nfkc" | null;
  readonly numbersAsText: boolean;
}

type Unchecked<Checked> = { readonly [Name in keyof Checked]?: unknown } | null;

export function toJson(value: Header | readonly Definition[]): Uint8Array {
  return new TextEncoder().encode(JSON.stringify(value));
}

function fromJson(payload: Uint8Array): unknown {
  try {
    return JSON.parse(new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(payload));
  } catch {
    return null;
  }
}

export function readHeader(payload: Uint8Array): Header {
  const header = fromJson(payload) as Unchecked<Header>;
  const { kind, copyKeys, by, instances, hash, source } = header ?? {};
  const isPlain = by === undefined && hash === undefined;
  const isSound =
    isOneOf(kind, KINDS) &&
    isOneOf(copyKeys, isPlain ? [true, false] : [false]) &&
    (by === undefined || by === true || isSavableBy(by)) &&
    isOneOf(instances, [undefined, "value", "refuse", true]) &&
    isOneOf(hash, by === undefined && instances === undefined ? [undefined, true] : [undefined]) &&
    (kind !== "frozenset" || (isPlain && instances === undefined)) &&
    (source === undefined || (isPlain && isSource(source as Unchecked<KeySchema>)));
  if (!isSound) throw damaged("its header makes no sense");
  return header as Header;
}

/** Every item is read by these names, so there is a limit to them. */
export function isSavableBy(by: unknown): boolean {
  const names = typeof by === "string" ? [by] : by;
  return areNames(names) && names.length > 0 && names.length <= MAX_BY_NAMES && names.join("").length <= MAX_BY_LENGTH;
}

function isSource(source: Unchecked<KeySchema>): boolean {
  const { format, fields, wholeRecord, noHeader, ignoreCase, trim, normalize, numbersAsText } = source ?? {};
  return (
    isOneOf(format, ["lines", "csv", "json"]) &&
    areNames(fields) &&
    isOneOf(normalize, [null, "nfc", "nfkc"]) &&
    [wholeRecord, noHeader, ignoreCase, trim, numbersAsText].every((flag) => typeof flag === "boolean")
  );
}

export function readDefinitions(payload: Uint8Array): Definition[] {
  const definitions = fromJson(payload);
  if (!Array.isArray(definitions) || !definitions.every(isDefinition)) throw damaged("a definition makes no sense");
  return definitions;
}

function isDefinition(definition: Unchecked<Extract<Definition, { kind: "namedtuple" }>>): boolean {
  const { kind, name, fields, needsClass } = definition ?? {};
  if (!areNames(fields)) return false;
  if (kind === "object") return isDefinable(fields);
  return (
    isOneOf(kind, ["dataclass", "namedtuple"]) && typeof name === "string" && isOneOf(needsClass, [undefined, true])
  );
}

function areNames(names: unknown): names is string[] {
  return (
    Array.isArray(names) && names.every((name) => typeof name === "string") && new Set(names).size === names.length
  );
}

function isOneOf(value: unknown, choices: readonly unknown[]): boolean {
  return choices.includes(value);
}
