// Serial numbers for values that compare by identity. None is ever used twice.

let lastSerial = 0;

/** Returning another object from a base constructor makes a subclass put its fields on that object. */
export class Adopter {
  constructor(target: object) {
    // biome-ignore lint/correctness/noConstructorReturn: this is how the private field reaches `target`
    return target;
  }
}

/** A private field is invisible to the object's owner, and unlike a WeakMap stays fast past 2M objects. */
class Stamp extends Adopter {
  readonly #serial: number = ++lastSerial;

  static read(target: object): number | undefined {
    return #serial in target ? target.#serial : undefined;
  }
}

const unstamped = /* @__PURE__ */ new WeakMap<WeakKey, number>();
/** For engines whose WeakMap takes no symbols. There they are never freed. */
const strongSymbols = /* @__PURE__ */ new Map<symbol, number>();

export function serialOfObject(target: object): number {
  const known = Stamp.read(target) ?? unstamped.get(target);
  if (known !== undefined) return known;
  try {
    new Stamp(target);
  } catch {
    unstamped.set(target, ++lastSerial);
  }
  return lastSerial;
}

/** Not for symbols from `Symbol.for`. */
export function serialOfSymbol(symbol: symbol): number {
  const known = unstamped.get(symbol) ?? strongSymbols.get(symbol);
  if (known !== undefined) return known;
  try {
    unstamped.set(symbol, ++lastSerial);
  } catch {
    strongSymbols.set(symbol, lastSerial);
  }
  return lastSerial;
}
