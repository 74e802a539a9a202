// The generated way of a key: whole operations, for one form and one kind of store. An engine optimises a function
// for all that it has seen, so code that every form shares is fast for none.
//
// Each operation checks the key's form and reads its fields. From there on it passes the fields around, and builds
// nothing. Whatever it does not expect, it hands to `Store.general`, with the fields if it has read them.

import { PAIR_HEADER_BYTES, STAGE_AT } from "../../assembly/abi.js";
import {
  BUFFER_AFTER_WRITES,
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
  /** Only a list has these. It has this many slots for each key: what is retained, any value, and the fields. */
  readonly width: number;
  /** An entry of a list is the position of its second slot. */
  keyInList(list: unknown[], entry: number): unknown;
  appendList(list: unknown[], keys: number, entries: Entries): void;
}

type Kept = Pick<Entries, "retains"> & { readonly holds: number };

/** Returns `undefined` until the form is busy, and where it can have no code. */
export function operationsFor(form: Form, kept: Kept, isList: boolean): CompiledOperations | undefined {
  const slot = 2 * (kept.holds + kept.retains) + Number(isList);
  if (form.operations[slot] === undefined && ++form.uses >= COMPILE_AFTER_USES)
    form.operations[slot] = compileOperations(form, kept, isList) ?? null;
  return (form.operations[slot] ?? undefined) as CompiledOperations | undefined;
}

/** What differs between a list, a table of data keys and one of opaque keys. */
interface Pieces {
  /** Defines `add`, for a key that has just been missed, which returns as `Store.insert` does; and `extras`. */
  readonly functions: string;
  /** Sets `entry` to the key's, or to 0. It is written out in each operation, so that no engine has to inline it. */
  readonly seek: string;
  /** The same for a read, if that does more. */
  readonly lookUp?: string;
  /** Returns from `write` if the key can wait in the buffer. */
  readonly buffer?: string;
}

function compileOperations(form: Form, kept: Kept, isList: boolean): CompiledOperations | undefined {
  const source = sourceOf(form);
  const { kind, names, rebuild } = form.definition;
  // An opaque key has to be the retained one, to be asked.
  if (source === undefined || (kind === OPAQUE_KEY && kept.retains === RETAIN_ITEMS)) return undefined;
  const { guard, read, isFlat, fields } = source;
  const pieces = kind === OPAQUE_KEY ? opaquePieces(source) : dataPieces(form, source, kept, isList);
  const { functions, seek, lookUp = seek, buffer = "" } = pieces;
  const add = `add(store, object, item, value, ${fields})`;
  // User code may have given the store keys that this code cannot handle.
  const isCurrent = `(store.${isList ? "listing" : "compiled"} === self)`;
  const operation = (name: Operation, body: string): string => `${name}(store, object, item, value) {
    unfit: {
      ${guard} ${read}
      if (!(${isFlat} && ${isCurrent})) return general("${name}", store, object, item, value, ${fields});
      let entry;
      ${body}
    }
    return store.general("${name}", object, item, value);
  },`;
  const update = (name: Operation): string =>
    operation(
      name,
      `${seek}
      const { version } = store, old = entry === 0 ? undefined : store.valueAt(entry);
      ${name === "ensure" ? "if (entry !== 0) return old;" : ""}
      value = value(old);
      if (!${isCurrent}) return general("write", store, object, item, value, ${fields}), value;
      if (store.version !== version) { ${seek} }
      if ((entry ||= ${add}) > 0) store.setValueAt(entry, value);
      return value;`,
    );
  const [method, operator] = kept.holds === COUNTS ? ["table.addToCount", "+="] : ["setValueAt", "="];
  const touch = isList ? `store.list[entry] ${operator} value` : `store.built.${method}(entry, value)`;
  const helpers = { detached, RecordType, retainedWhenCopying, bufferForWrite, findOpaque, opaqueKey, askEquals };
  return compile(
    { ...source.scope, ...helpers, form, rebuild, layout: names && layoutOf(names) },
    `function general(operation, store, object, item, value, ...values) {
      return store.general(operation, object, item, value, form, values);
    }
    var lastVersion = 0, lastEntry = 0, ${form.each((v) => `last${v} = 0,`)} willForget = false, extras;
    ${functions}
    const self = {
      ${operation("find", `${lookUp} return entry;`)}
      ${operation("insert", `${seek} return entry || ${add};`)}
      ${operation("write", `${buffer} ${seek} if ((entry ||= ${add}) > 0) { ${kept.holds === NOTHING ? "" : touch} } return;`)}
      ${update("update")} ${update("ensure")} ...extras,
    };
    return self;`,
  );
}

/** Compares two flat values. Each comparison sees one type, so that none becomes a call. */
function isSame(value: string, other: string): string {
  return `(typeof ${value} === "number" ?
    typeof ${other} === "number" && (${value} === ${other} || ${value} !== ${value} && ${other} !== ${other}) :
    typeof ${value} === "string" ? typeof ${other} === "string" && ${value} === ${other} : ${value} === ${other})`;
}

function dataPieces(form: Form, source: FormSource, { retains, holds }: Kept, isList: boolean): Pieces {
  const { header, steps, kind = DATA } = form.definition;
  const { fields } = source;
  const all = `store, object, item, value, ${fields}`;
  const isPrimitive = form === PRIMITIVE_FORM;
  const examines = retains === RETAIN_UNCOPYABLE && kind === DATA && !isPrimitive;
  let retained = !isPrimitive && (retains === RETAIN_OBJECTS || kind !== DATA) ? "object" : "undefined";
  if (examines) retained = "examine(object)";
  if (retains === RETAIN_ITEMS) retained = "detached(item)";
  const stage = `put(table.stage, ${STAGE_AT}, ${fields}) - ${STAGE_AT}`;
  const adding = (toList: string): string => `
    function put(memory, at, ${fields}) { const { view } = memory; ${source.write} return at; }
    function examine(object) {
      try { if (${source.isCopyable}) return undefined; } catch {}
      return retainedWhenCopying(object);
    }
    function append(entries, retained, value, ${fields}) {
      const { table } = entries, { version } = table, length = ${stage};
      entries.makeRoomFor(length);
      if (table.version !== version) ${stage};
      ${examines ? "entries.layout ??= layout;" : ""}
      return entries.append(${STAGE_AT}, length, retained, value);
    }
    function add(${all}) {
      const ${examines ? "{ version } = store," : ""} retained = ${retained};
      ${examines ? `if (store.version !== version || (store.compiled ?? store.listing) !== self) return general("insert", ${all});` : ""}
      ${toList}
      return -append(store.entries, retained, value, ${fields});
    }`;

  if (isList) {
    const first = holds === NOTHING ? 1 : 2;
    const width = first + steps.length;
    const listed = form.each((_, i) => `list[at + ${first + i}]`, ",");
    const functions = `${adding(`if (store.listed < ${LIST_KEYS}) {
        const at = store.listed * ${width}, list = at === 0 ? [retained, ${"null,".repeat(4 * width - 1)}] : store.list;
        list[at] = retained; ${holds === NOTHING ? "" : "list[at + 1] = value;"}
        ${form.each((v, i) => `list[at + ${first + i}] = typeof ${v} === "string" ? detached(${v}) : ${v};`)}
        store.list = list;
        store.listed++;
        return -1 - at;
      }`)}
      function scan({ list, listed }, ${fields}) {
        for (let at = 0, field; at < listed * ${width}; at += ${width})
          if (${form.each((v, i) => `(field = list[at + ${first + i}], ${isSame(v, "field")})`, "&&")}) return at + 1;
        return 0;
      }
      extras = {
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
    return { functions, seek: `entry = scan(store, ${fields});` };
  }

  const isPair = steps.length === 2 && header.length <= PAIR_HEADER_BYTES && kind === DATA;
  const areIntegers = form.each((v) => `typeof ${v} === "number" && (${v} | 0) === ${v}`, "&&");
  const findIntegers = isPair
    ? `findPair(table.address, ${wordOf(header, 0) | (header.length << (8 * PAIR_HEADER_BYTES))}, v0 | 0, v1 | 0)`
    : "findInteger(table.address, v0 | 0)";
  const seek = `const { table } = store.built;
    table.settle();
    if (lastVersion === table.version && ${form.each((v) => isSame(v, `last${v}`), "&&")}) entry = lastEntry;
    ${isPair || isPrimitive ? `else if (${areIntegers} && table.heap !== undefined) entry = table.heap.wasm.${findIntegers} >>> 0;` : ""}
    else entry = probe(table, ${fields});`;
  const waitsAsText = isPrimitive && retains !== RETAIN_ITEMS ? 'typeof v0 === "string"' : "false";
  // A read remembers its fields and its answer, so that a `set` after a `get` need not look again. A string among them
  // may be a slice that keeps a whole file alive, so they are forgotten at the end of the turn.
  const functions = `${adding("")}
    function forgetSoon() {
      Promise.resolve().then(() => { willForget = false; lastVersion = ${form.each((v) => `last${v} =`)} 0; });
      willForget = true;
    }
    function probe(table, ${fields}) {
      const { heap } = table, length = ${stage};
      return heap === undefined ? table.findStaged(length) : heap.wasm.findStaged(table.address, length) >>> 0;
    }
    function lookUp(store, ${fields}) {
      let entry; ${seek} if (willForget === false) forgetSoon();
      table.writesInARow = 0; lastVersion = table.version; ${form.each((v) => `last${v} = ${v};`)}
      return lastEntry = entry;
    }
    function enqueue(${all}) {
      const entries = store.built;
      const buffer = bufferForWrite(entries, ${waitsAsText} ? ${BUFFER_MIN_TEXTS} : ${examines ? BUFFER_MIN_EXAMINED : BUFFER_MIN_KEYS});
      if (buffer === undefined) return false;
      if (${waitsAsText} && buffer.tryAddText(v0, value)) return true;
      const retained = ${retained};
      if (buffer.target !== entries || buffer.query !== undefined || !buffer.takesBytes()) return general("write", ${all}), true;
      ${examines ? "entries.layout ??= layout;" : ""}
      buffer.add(put(buffer, buffer.end, ${fields}), retained, value);
      return true;
    }`;
  const buffer = `const { table } = store.built;
    if ((table.pending !== undefined || ++table.writesInARow >= ${BUFFER_AFTER_WRITES}) && enqueue(${all})) return;`;
  // With a call that takes no object, `find` is small enough to be inlined, and its key need never be built.
  return { functions, seek: `{ ${seek} lastVersion = 0; }`, lookUp: `entry = lookUp(store, ${fields});`, buffer };
}

/** For a class with its own `equals`. Most often the first candidate is the one, and is asked right here. */
function opaquePieces({ guard }: FormSource): Pieces {
  const functions = `function fits(object) { unfit: { ${guard} return true; } return false; }
    function add(store, object, item, value, code) {
      const key = opaqueKey(object, code), entry = store.append(key, value);
      key.release();
      return entry;
    }`;
  const seek = `{
    const entries = store.built, { table } = entries;
    table.settle();
    const { version } = table;
    if (lastVersion !== version || lastv0 !== v0) {
      lastEntry = table.heap.wasm.findCandidate(table.address, v0) >>> 0;
      lastVersion = version; lastv0 = v0;
    }
    entry = lastEntry;
    const stored = entry === 0 ? object : entries.retainedAt(entry);
    if (stored === object);
    else if (!fits(stored)) entry = findOpaque(store, object, v0, 0, 0);
    else {
      const isEqual = stored.equals(object);
      if (!((isEqual === null ? askEquals(object, stored) : isEqual) && table.version === version))
        entry = findOpaque(store, object, v0, entry, version);
    }
  }`;
  return { functions, seek };
}
