// The generated way of a key: whole operations, for one form and one kind of store. An engine optimises a function
// for all that it has seen, so code that every form shares is fast for none.
//
// Each operation checks the key's form and reads its fields. From there on it passes the fields around, and builds
// nothing. Whatever it does not expect, it hands to `Store.general`, with the fields if it has read them.

import { PAIR_HEADER_BYTES, STAGE_AT } from "../../assembly/abi.js";
import {
  BUFFER_MIN_EXAMINED,
  BUFFER_MIN_KEYS,
  BUFFER_MIN_TEXTS,
  COMPILE_AFTER_USES,
  LIST_KEYS,
} from "../engine/tuning.js";
import { compile } from "../keys/compile.js";
import { retainedWhenCopying } from "../keys/copy-loss.js";
import { PRIMITIVE_FORM } from "../keys/encode.js";
import { DATA, OPAQUE_KEY } from "../keys/encoded-key.js";
import { type Form, type FormSource, sourceOf, wordOf } from "../keys/form.js";
import { opaqueKey } from "../keys/opaque.js";
import { askEquals } from "../keys/protocol.js";
import { RecordType } from "../keys/record-type.js";
import { layoutOf } from "../keys/shapes.js";
import { detached } from "../keys/text.js";
import { findOpaque } from "./ask.js";
import { COUNTS, type Entries, NOTHING, RETAIN_ITEMS, RETAIN_OBJECTS, RETAIN_UNCOPYABLE } from "./entries.js";
import { bufferForWrite } from "./write-buffer.js";

/** Store's methods of these names say what each does. `object` is the item's key, or for a `by` list the item. */
export type Operation = "find" | "insert" | "write" | "update" | "ensure";

export interface CompiledOperations
  extends Record<Operation, (store: object, object: unknown, item: unknown, value?: unknown) => unknown> {
  /** A list has this many slots for each key: what is retained of it, its value if it has one, and its fields. */
  readonly width: number;
  /** An entry of a list is the position of its second slot. */
  keyInList(list: unknown[], entry: number): unknown;
  appendList(list: unknown[], keys: number, entries: Entries): void;
}

/** Returns `undefined` until the form is busy, and where it can have no code. */
export function operationsFor(form: Form, retains: number, holds: number): CompiledOperations | undefined {
  const known = form.operations[holds + retains] as CompiledOperations | null | undefined;
  if (known !== undefined || ++form.uses < COMPILE_AFTER_USES) return known ?? undefined;
  const compiled = compileOperations(form, retains, holds);
  form.operations[holds + retains] = compiled ?? null;
  return compiled;
}

function compileOperations(form: Form, retains: number, holds: number): CompiledOperations | undefined {
  const source = sourceOf(form);
  const { kind, names, rebuild } = form.definition;
  // An opaque key has to be the retained one, to be asked.
  if (source === undefined || (kind === OPAQUE_KEY && retains === RETAIN_ITEMS)) return undefined;
  const { guard, read, isFlat, fields } = source;
  const all = `store, object, item, value, ${fields}`;
  const general = (name: Operation): string => `store.general("${name}", object, item, value, form, [${fields}])`;
  // `store.compiled` is checked after user code, which may have given the store keys that this code cannot handle.
  const operation = (name: Operation, body: string): string => `${name}(store, object, item, value) {
    unfit: {
      ${guard} ${read}
      if (!(${isFlat} && store.compiled === self)) return ${general(name)};
      ${body}
    }
    return store.general("${name}", object, item, value);
  },`;
  const update = (name: Operation): string =>
    operation(
      name,
      `let entry = seek(store, object, false, ${fields});
      const { version } = store, old = entry === 0 ? undefined : store.valueAt(entry);
      ${name === "ensure" ? "if (entry !== 0) return old;" : ""}
      value = value(old);
      if (store.compiled !== self) return ${general("write")}, value;
      if (store.version !== version) entry = seek(store, object, false, ${fields});
      if ((entry ||= add(${all})) > 0) store.setValueAt(entry, value);
      return value;`,
    );
  const touch =
    holds === COUNTS
      ? "store.list === undefined ? store.built.table.addToCount(entry, value) : (store.list[entry] += value)"
      : "store.setValueAt(entry, value)";
  const scope = { form, rebuild, layout: names && layoutOf(names), isSame, detached, RecordType, retainedWhenCopying };
  return compile(
    { ...source.scope, ...scope, bufferForWrite, findOpaque, opaqueKey, askEquals },
    `${kind === OPAQUE_KEY ? opaqueSource(source) : dataSource(form, source, retains, holds, general)}
    const self = {
      ${operation("find", `return seek(store, object, true, ${fields});`)}
      ${operation("insert", `return seek(store, object, false, ${fields}) || add(${all});`)}
      ${operation("write", `if (store.list === undefined && tryToBuffer(${all})) return;
        const entry = seek(store, object, false, ${fields}) || add(${all});
        ${holds === NOTHING ? "" : `if (entry > 0) ${touch};`}
        return;`)}
      ${update("update")} ${update("ensure")} ...lists,
    };
    return self;`,
  );
}

/**
 * Defines `seek`, which returns the key's entry or 0; `add`, for a key that it has just missed, which returns as
 * `Store.insert` does; `tryToBuffer`; and what `lists` have.
 */
function dataSource(
  form: Form,
  source: FormSource,
  retains: number,
  holds: number,
  general: (name: Operation) => string,
): string {
  const { header, steps, kind = DATA } = form.definition;
  const { fields } = source;
  const isPrimitive = form === PRIMITIVE_FORM;
  const examines = retains === RETAIN_UNCOPYABLE && kind === DATA && !isPrimitive;
  let retained = !isPrimitive && (retains === RETAIN_OBJECTS || kind !== DATA) ? "object" : "undefined";
  if (examines) retained = "examine(object)";
  if (retains === RETAIN_ITEMS) retained = "detached(item)";

  const first = holds === NOTHING ? 1 : 2;
  const width = first + steps.length;
  const listed = form.each((_, i) => `list[at + ${first + i}]`, ",");
  const areIntegers = form.each((v) => `typeof ${v} === "number" && (${v} | 0) === ${v}`, "&&");
  const pairHeader = wordOf(header, 0) | (header.length << (8 * PAIR_HEADER_BYTES));
  const isPair = steps.length === 2 && header.length <= PAIR_HEADER_BYTES && kind === DATA;
  const findIntegers = isPair
    ? `findPair(table.address, ${pairHeader}, v0 | 0, v1 | 0)`
    : "findInteger(table.address, v0 | 0)";
  const stage = `put(table.stage, ${STAGE_AT}, ${fields}) - ${STAGE_AT}`;
  const waitsAsText = isPrimitive && retains !== RETAIN_ITEMS ? 'typeof v0 === "string"' : "false";

  // A read remembers its fields and its answer, so that a `set` after a `get` need not look again. A string among them
  // may be a slice that keeps a whole file alive, so they are forgotten at the end of the turn.
  return `var lastVersion = 0, lastEntry = 0, willForget = false, ${form.each((v) => `last${v}`, ",")};
    function forget() { willForget = false; lastVersion = ${form.each((v) => `last${v} =`)} 0; }
    function put(memory, at, ${fields}) { const { view } = memory; ${source.write} return at; }
    function examine(object) {
      try { if (${source.isCopyable}) return undefined; } catch {}
      return retainedWhenCopying(object);
    }
    function scan({ list, listed }, ${fields}) {
      for (let at = 0; at < listed * ${width}; at += ${width})
        if (${form.each((v, i) => `isSame(${v}, list[at + ${first + i}])`, "&&")}) return at + 1;
      return 0;
    }
    function probe(table, ${fields}) {
      const { heap } = table;
      if (heap === undefined) return table.findStaged(${stage});
      ${isPair || isPrimitive ? `if (${areIntegers}) return heap.wasm.${findIntegers} >>> 0;` : ""}
      return heap.wasm.findStaged(table.address, ${stage}) >>> 0;
    }
    function seek(store, object, isRead, ${fields}) {
      if (store.list !== undefined) return scan(store, ${fields});
      const { table } = store.built;
      table.settle();
      const isLast = lastVersion === table.version && ${form.each((v) => `isSame(${v}, last${v})`, "&&")};
      const entry = isLast ? lastEntry : probe(table, ${fields});
      if (isRead) {
        if (!willForget) Promise.resolve().then(forget);
        willForget = true;
        table.writesInARow = 0;
        lastVersion = table.version; lastEntry = entry; ${form.each((v) => `last${v} = ${v};`)}
      } else lastVersion = 0;
      return entry;
    }
    function append(entries, retained, value, ${fields}) {
      const { table } = entries, { version } = table, length = ${stage};
      entries.makeRoomFor(length);
      if (table.version !== version) ${stage};
      ${examines ? "entries.layout ??= layout;" : ""}
      return entries.append(${STAGE_AT}, length, retained, value);
    }
    function add(store, object, item, value, ${fields}) {
      const ${examines ? "{ version } = store," : ""} retained = ${retained};
      ${examines ? `if (store.version !== version || store.compiled !== self) return ${general("insert")};` : ""}
      if (store.list === undefined || store.listed === ${LIST_KEYS}) return -append(store.entries, retained, value, ${fields});
      const at = store.listed * ${width}, list = at === 0 ? [retained, ${"null,".repeat(4 * width - 1)}] : store.list;
      list[at] = retained; ${holds === NOTHING ? "" : "list[at + 1] = value;"}
      ${form.each((v, i) => `list[at + ${first + i}] = detached(${v});`)}
      store.list = list;
      store.listed++;
      return -1 - at;
    }
    function tryToBuffer(store, object, item, value, ${fields}) {
      const entries = store.built, least = ${waitsAsText} ? ${BUFFER_MIN_TEXTS} : ${examines ? BUFFER_MIN_EXAMINED : BUFFER_MIN_KEYS};
      const buffer = bufferForWrite(entries, least);
      if (buffer === undefined) return false;
      if (${waitsAsText} && buffer.tryAddText(v0, value)) return true;
      const retained = ${retained};
      if (buffer.target !== entries || buffer.query !== undefined || !buffer.takesBytes()) return ${general("write")}, true;
      ${examines ? "entries.layout ??= layout;" : ""}
      buffer.add(put(buffer, buffer.end, ${fields}), retained, value);
      return true;
    }
    const lists = {
      width: ${width},
      keyInList(list, entry) {
        const at = entry - 1, retained = list[at];
        if (${retains === RETAIN_ITEMS} || retained !== undefined && !RecordType.is(retained)) return retained;
        return ${isPrimitive ? listed : `rebuild([${listed}])`};
      },
      appendList(list, keys, entries) {
        for (let at = 0; at < keys * ${width}; at += ${width}) append(entries, list[at], list[at + 1], ${listed});
      },
    };`;
}

/** The same for a class with its own `equals`. Most often the first candidate is the one, and is asked right here. */
function opaqueSource({ guard }: FormSource): string {
  return `var lastVersion = 0, lastEntry = 0, lastCode = 0;
    function fits(object) { unfit: { ${guard} return true; } return false; }
    function seek(store, object, isRead, code) {
      const entries = store.built, { table } = entries;
      table.settle();
      const { version } = table;
      if (lastVersion !== version || lastCode !== code) {
        lastEntry = table.heap.wasm.findCandidate(table.address, code) >>> 0;
        lastVersion = version; lastCode = code;
      }
      const entry = lastEntry;
      if (entry === 0) return 0;
      const stored = entries.retainedAt(entry);
      if (stored === object) return entry;
      if (!fits(stored)) return findOpaque(store, object, code, 0, 0);
      const isEqual = stored.equals(object);
      return (isEqual === null ? askEquals(object, stored) : isEqual) && table.version === version ? entry :
        findOpaque(store, object, code, entry, version);
    }
    function add(store, object, item, value, code) {
      const key = opaqueKey(object, code), entry = store.append(key, value);
      key.release();
      return entry;
    }
    const tryToBuffer = () => false, lists = {};`;
}

/** For flat values. Each comparison sees one type, so that none becomes a call. */
function isSame(value: unknown, other: unknown): boolean {
  if (typeof value === "number") return typeof other === "number" && Object.is(value, other);
  return typeof value === "string" ? typeof other === "string" && value === other : value === other;
}
