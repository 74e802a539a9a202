// Writing a value of any kind and depth into a key. It runs user code: getters, proxy traps and `hashCode`.

import * as FORMAT from "../../assembly/key-format.js";
import { type Binary, writeBinary } from "./binary.js";
import {
  ARRAY,
  BINARY,
  DATE,
  EFFECT,
  IDENTITY,
  kindOf,
  NO_HASH_CODE,
  OPAQUE,
  PLAIN,
  PRIMITIVE,
  RECORD,
  timeOf,
} from "./classify.js";
import { losesOnCopy } from "./copy-loss.js";
import { bytesFrom, DATA, type EncodedKey, KeyTooLong, LOSSY, PARTLY_OPAQUE, takeKey } from "./encoded-key.js";
import { Form } from "./form.js";
import { fieldsGuard, recordGuard } from "./guards.js";
import { serialOfObject, serialOfSymbol } from "./identity.js";
import { classOf, contentOf, FIELDS, HAS_MEMBERS, type InstanceClass, NOTHING_TO_READ, Refusal } from "./instances.js";
import { ownCode } from "./protocol.js";
import { comparedValue, type RecordField, type RecordType, recordTypeOf } from "./record-type.js";
import { cycleError, isCollection, KeyTooDeep, refused, UnhashableError, unhashable } from "./refusals.js";
import type { Rules, Step } from "./rules.js";
import { layoutOfObject } from "./shapes.js";

/** Past this, a key may be exponential through shared parts, so each is encoded once and then copied. */
const SHARING_BYTES = 64 * 1024;
const SHARED_PART_BYTES = 64;
const MAX_SHARED_PARTS = 2 ** 20;

/** The form of an object that is its fields. */
export function formOf(object: object, kind: number, rules: Rules): Form | undefined {
  if (kind === IDENTITY && rules.instances === "value" && !("toJSON" in object)) {
    const known = classOf(object);
    return contentOf(object, known) === FIELDS ? instanceForm(object, known) : undefined;
  }
  if (kind === RECORD) return recordForm(recordTypeOf(object) as RecordType);
  if (kind !== PLAIN) return undefined;
  const layout = layoutOfObject(object);
  layout.form ??= new Form({
    header: layout.header,
    steps: layout.sorted,
    names: layout.names,
    encodeValues,
    rebuild: (values) => layout.build(values),
    source: fieldsGuard(layout.names, Object.prototype),
  });
  return layout.form;
}

function recordForm(type: RecordType): Form {
  const fields = type.fields as readonly RecordField[];
  type.form ??= new Form({
    header: bytesFrom((key) => {
      key.writeByte(FORMAT.TYPE_RECORD);
      key.writeNumber(type.number);
    }),
    steps: fields.map(({ name }) => name),
    readers: fields.map((field) => field.key && ((record: object) => comparedValue(record, field))),
    kind: type.rebuild === undefined ? LOSSY : DATA,
    encodeValues,
    rebuild: type.rebuild,
    source: recordGuard(type),
  });
  return type.form;
}

/** Returns `undefined` if it has no fields. */
function instanceForm(object: object, known: InstanceClass): Form | undefined {
  const layout = layoutOfObject(object);
  let form = known.forms.get(layout);
  if (form === undefined && layout.names.length > 0) {
    const header = bytesFrom((key) => {
      writeClass(key, known);
      key.writeRaw(layout.header);
    });
    form = new Form({
      header,
      steps: layout.sorted,
      kind: LOSSY,
      encodeValues,
      source: fieldsGuard(layout.names, known.prototype),
    });
    known.forms.set(layout, form);
  }
  return form;
}

/** Encodes a whole key of this form, whose fields have been read. */
export function encodeValues(object: object, values: unknown[], form: Form, rules: Rules): EncodedKey {
  const key = takeKey(object, rules);
  key.names = form.definition.names;
  writeValues(key, object, values, form);
  key.checkLength();
  return key;
}

function writeValues(key: EncodedKey, object: object, values: unknown[], { definition }: Form): void {
  const { header, steps, isArray, kind = DATA } = definition;
  key.raiseKind(kind);
  if (isArray) {
    writeArray(key, object, values);
    return;
  }
  for (let i = 0; i < header.length; i++) key.writeByte(header[i] as number);
  for (let i = 0; i < values.length; i++) writeChild(key, object, steps[i] as Step, values[i]);
}

// Values inside a key

/** Writes `value`, which `parent` holds at `step`. */
function writeChild(key: EncodedKey, parent: object, step: Step, value: unknown): void {
  if (typeof value === "string") {
    key.writeText(value);
  } else if (typeof value === "number") {
    key.writeNumber(value);
    if (Object.is(value, -0)) key.raiseKind(LOSSY);
  } else if (typeof value === "object" && value !== null) {
    writeNested(key, parent, step, value);
  } else {
    writeScalar(key, value);
  }
}

function writeScalar(key: EncodedKey, value: unknown): void {
  if (typeof value === "boolean") {
    key.writeByte(value ? FORMAT.TYPE_TRUE : FORMAT.TYPE_FALSE);
  } else if (typeof value === "bigint") {
    key.writeByte(FORMAT.TYPE_BIGINT);
    key.writeText(value.toString(16));
  } else if (typeof value === "symbol") {
    writeSymbol(key, value);
  } else if (value === null || value === undefined) {
    key.writeByte(value === null ? FORMAT.TYPE_NULL : FORMAT.TYPE_UNDEFINED);
  } else {
    writeIdentity(key, serialOfObject(value));
  }
}

function writeSymbol(key: EncodedKey, symbol: symbol): void {
  const description = Symbol.keyFor(symbol);
  if (description === undefined) {
    writeIdentity(key, serialOfSymbol(symbol));
  } else {
    key.writeByte(FORMAT.TYPE_GLOBAL_SYMBOL);
    key.writeText(description);
  }
}

function writeIdentity(key: EncodedKey, serial: number): void {
  key.writeByte(FORMAT.TYPE_IDENTITY);
  key.writeNumber(serial);
  key.raiseKind(LOSSY);
}

function writeNested(key: EncodedKey, parent: object, step: Step, object: object): void {
  key.trail.push(parent, step);
  try {
    if (key.end < SHARING_BYTES) writeInner(key, object);
    else writeShared(key, object);
  } catch (error) {
    throw error instanceof KeyTooLong || error instanceof KeyTooDeep ? explained(key, error) : error;
  }
  key.trail.pop();
  key.trail.pop();
}

/** Empties the trail, so that the levels further up do not search it again. */
function explained(key: EncodedKey, error: RangeError): Error {
  const cycle = cycleError(key);
  key.trail.length = 0;
  return cycle ?? error;
}

function writeInner(key: EncodedKey, object: object): void {
  const kind = kindOf(object);
  if ((kind <= RECORD || key.rules.instances !== "identity") && key.trail.length >= 2 * FORMAT.MAX_KEY_DEPTH)
    throw new KeyTooDeep();
  if (kind === OPAQUE || kind === EFFECT) {
    if (hasMembersToCheck(object, key.rules)) checkMembers(key, object as Iterable<unknown>);
    key.writeTyped(FORMAT.TYPE_OPAQUE, ownCode(object, kind), 4);
    addPart(key, object);
    return;
  }
  writeValue(key, object, kind);
  if (key.rules.copying && key.kind === DATA && losesOnCopy(object, kind)) key.kind = LOSSY;
}

function writeShared(key: EncodedKey, object: object): void {
  key.written ??= new Map();
  const { written, end: start } = key;
  const depth = key.trail.length;
  const span = written.get(object);
  // Deeper than before, it has to face the limit on depth again.
  if (span !== undefined && depth <= span.depth) {
    key.writeRaw(key.bytes.subarray(span.start, span.end));
    for (let part = span.firstPart; part < span.endPart; part++) key.parts?.push(key.parts[part]);
    return;
  }
  const firstPart = key.parts?.length ?? 0;
  writeInner(key, object);
  if (key.end - start >= SHARED_PART_BYTES && written.size < MAX_SHARED_PARTS) {
    written.set(object, { start, end: key.end, firstPart, endPart: key.parts?.length ?? 0, depth });
  }
}

/** For any value but a string, a number or an opaque object. */
export function writeValue(key: EncodedKey, value: unknown, kind: number): void {
  const object = value as object;
  const form = formOf(object, kind, key.rules);
  const isInstance = kind === IDENTITY || (kind >= NO_HASH_CODE && !isCollection(object));
  if (kind === PRIMITIVE) {
    writeScalar(key, value);
  } else if (form !== undefined) {
    writeValues(key, object, form.read(object), form);
  } else if (kind === ARRAY) {
    writeArray(key, object, object as unknown[]);
  } else if (isInstance && key.rules.instances !== "identity") {
    writeInstance(key, object, kind);
  } else if (kind === IDENTITY) {
    writeIdentity(key, serialOfObject(object));
  } else if (kind === DATE) {
    key.writeByte(FORMAT.TYPE_DATE);
    key.writeNumber(timeOf(object));
  } else if (kind === BINARY) {
    writeBinary(key, object as Binary);
  } else {
    throw unhashable(key, object, kind);
  }
}

/** `elements` are those of `array`, or `array` itself. */
function writeArray(key: EncodedKey, array: object, elements: readonly unknown[]): void {
  const { length } = elements;
  // Refuses a huge sparse array before walking it.
  key.reserve(length, length);
  key.writeByte(FORMAT.TYPE_ARRAY);
  for (let i = 0; i < length; i++) {
    const element = elements[i];
    if (element === undefined && key.kind === DATA && !(i in array)) key.kind = LOSSY;
    writeChild(key, array, i, element);
  }
  key.writeByte(FORMAT.TYPE_END);
}

/** Has `equals` confirm the object, once the bytes agree. */
function addPart(key: EncodedKey, object: object): void {
  key.raiseKind(PARTLY_OPAQUE);
  key.parts ??= [];
  key.parts.push(object);
}

// The `instances` option

function writeInstance(key: EncodedKey, object: object, kind: number): void {
  const { instances } = key.rules;
  if (instances === "refuse") {
    throw refused(
      key,
      object,
      `does not say how it compares, and \`instances\` is "refuse"; set it to "value" or a function`,
    );
  }
  const known = classOf(object);
  let content = typeof instances === "function" ? instances(object) : contentOf(object, known);
  const form = content === FIELDS ? instanceForm(object, known) : undefined;
  if (content === FIELDS && form === undefined) content = NOTHING_TO_READ;
  if (content instanceof Refusal) throw refused(key, object, content.reason);
  // Most likely the function forgot a class, all of whose instances would then be one key.
  if (content === undefined)
    throw refused(key, object, "`instances` gave nothing for; to keep its identity, return the object");
  if (content === object) {
    writeIdentity(key, serialOfObject(object));
  } else if (form === undefined) {
    writeClass(key, known);
    writeChild(key, object, instances === "value" ? "toJSON()" : "instances()", content);
  } else {
    writeValues(key, object, form.read(object), form);
  }
  if (instances === "value" && kind !== IDENTITY) addPart(key, object);
}

function writeClass(key: EncodedKey, { number }: InstanceClass): void {
  key.writeByte(FORMAT.TYPE_INSTANCE);
  key.writeNumber(number);
  key.raiseKind(LOSSY);
}

const checkedSets = /* @__PURE__ */ new WeakSet<object>();

/** A frozenset's members keep the default rules, so under any other it may hold no instance. */
export function hasMembersToCheck(object: object, rules: Rules): boolean {
  return rules.instances !== "identity" && HAS_MEMBERS in object;
}

/** Returns `key`, which is the one that the set is or is in. */
export function checkMembers(key: EncodedKey, set: Iterable<unknown>): EncodedKey {
  if (checkedSets.has(set)) return key;
  try {
    for (const member of set) {
      const trial = takeKey(member, { copying: false, instances: "refuse" });
      writeChild(trial, set, 0, member);
      trial.release();
    }
  } catch (error) {
    if (!(error instanceof UnhashableError)) throw error;
    throw refused(
      key,
      set,
      "holds an instance that it compares by identity, whatever `instances` says; give it plain data",
    );
  }
  checkedSets.add(set);
  return key;
}
