// The rules of equality and a map, written as plainly as possible and sharing no code with the library.

const isPlain = (value) => [Object.prototype, null].includes(Object.getPrototypeOf(value));
const hasProtocol = (value) => typeof value?.equals === "function" && typeof value?.hashCode === "function";
const tagOf = (value) => Object.prototype.toString.call(value);

export function same(a, b, whole = true) {
  if (a === b || Object.is(a, b)) return true;
  if (hasProtocol(a) || hasProtocol(b)) {
    if (!whole && !(hasProtocol(a) && hasProtocol(b))) return false;
    return Boolean((hasProtocol(a) ? a.equals(b) : null) ?? (hasProtocol(b) ? b.equals(a) : null));
  }
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false;
  if (tagOf(a) !== tagOf(b)) return false;
  if (a instanceof Date) return same(a.getTime(), b.getTime());
  if (Array.isArray(a) || ArrayBuffer.isView(a)) {
    return a.length === b.length && [...a].every((element, i) => same(element, b[i], false));
  }
  if (!isPlain(a) || !isPlain(b)) return false;
  const names = Object.keys(a);
  return (
    names.length === Object.keys(b).length &&
    names.every((name) => Object.hasOwn(b, name) && same(a[name], b[name], false))
  );
}

/** A list of entries that are marked when deleted and never removed, as the specification describes Map. */
export class ReferenceMap {
  list = [];

  constructor(keyOf = (item) => item) {
    this.keyOf = keyOf;
  }

  get size() {
    return this.list.filter((entry) => entry.live).length;
  }

  find(key) {
    return this.list.find((entry) => entry.live && same(this.keyOf(entry.key), this.keyOf(key)));
  }

  set(key, value) {
    const entry = this.find(key);
    if (entry) entry.value = value;
    else this.list.push({ key: key === 0 ? 0 : key, value, live: true });
  }

  delete(key) {
    const entry = this.find(key);
    if (entry) entry.live = false;
    return entry !== undefined;
  }

  clear() {
    for (const entry of this.list) entry.live = false;
  }

  *[Symbol.iterator]() {
    for (let i = 0; i < this.list.length; i++) if (this.list[i].live) yield [this.list[i].key, this.list[i].value];
  }
}
