// What `aggregate` keeps of each group, in arrays that the group's number indexes.

import { openStore } from "../collections/options.js";
import { DATE, kindOf, timeOf } from "../keys/classify.js";
import { compare } from "../keys/compare.js";
import { describeType, describeValue } from "../keys/describe.js";
import type { Instances } from "../keys/rules.js";
import { Column } from "../store/column.js";
import { NOTHING } from "../store/entries.js";
import type { Store } from "../store/store.js";
import type { FunctionName } from "./outputs.js";
import { nearestQuotient } from "./quotient.js";
import type { ValueBlock } from "./value-block.js";

export interface Accumulator {
  /** Takes a block's values. `groups` has the group of each, which is below `size`. */
  add(groups: Uint32Array, size: number): void;
  resultOf(group: number): unknown;
}

/** With room for `length` numbers, of which the new ones are 0. */
export function withRoom(numbers: Float64Array, length: number): Float64Array {
  if (length <= numbers.length) return numbers;
  const longer = new Float64Array(Math.max(length, 2 * numbers.length));
  longer.set(numbers);
  return longer;
}

/** An engine boxes a number that is read from a Float64Array, even a whole one, and a result would keep the box. */
function unboxed(number: number): number {
  return Object.is(number | 0, number) ? number | 0 : number;
}

/** Tells whether it is a value at all. */
function checkValue(block: ValueBlock, at: number, value: unknown): boolean {
  if (value === undefined || value === null) return false;
  if (!Number.isNaN(kindOf(value) === DATE ? timeOf(value as object) : value)) return true;
  throw new RangeError(block.explain(at, `its value is ${typeof value === "number" ? "NaN" : "an invalid date"}`));
}

/** Adds the output and the item to an error of the library's own. */
function located(error: unknown, block: ValueBlock, at: number): unknown {
  if (error instanceof TypeError) error.message = block.explain(at, error.message);
  return error;
}

/** Adds the values from `from` on, and returns the first that is no number. V8 checks the arrays once, as it makes no call. */
function addNumbers(state: Float64Array, numbers: Float64Array, groups: Uint32Array, from: number): number {
  let i = from | 0;
  for (const { length } = groups; i < length; i++) {
    const at = Math.imul(groups[i] as number, 3);
    const term = numbers[i] as number;
    const earlier = state[at] as number;
    if (Number.isNaN(term)) break;
    const total = earlier + term;
    const taken = total - earlier;
    state[at] = total;
    (state[at + 1] as number) += earlier - (total - taken) + (term - taken);
    (state[at + 2] as number)++;
  }
  return i;
}

/** A compensated sum: beside each total it keeps what rounding has lost. */
class Sum implements Accumulator {
  readonly #block: ValueBlock;
  readonly #isMean: boolean;
  /** For each group: its total, the loss, and how many values it has. */
  #state: Float64Array = new Float64Array(0);
  #bigints: Column | undefined = undefined;
  #hasNumbers: boolean = false;

  constructor(block: ValueBlock, isMean: boolean) {
    this.#block = block;
    this.#isMean = isMean;
  }

  add(groups: Uint32Array, size: number): void {
    this.#state = withRoom(this.#state, 3 * size);
    for (let i = 0; i < groups.length; i++) {
      if (this.#hasNumbers) i = addNumbers(this.#state, this.#block.numbers, groups, i);
      // The first number comes round again.
      if (i < groups.length && this.#takesAsNumber(i, groups[i] as number)) i--;
    }
  }

  resultOf(group: number): unknown {
    const total = this.#state[3 * group] as number;
    const values = this.#state[3 * group + 2] as number;
    if (values === 0) return null;
    const bigint = this.#bigints?.get(group) as bigint | undefined;
    if (bigint !== undefined) return this.#isMean ? nearestQuotient(bigint, BigInt(values)) : bigint;
    const sum = Number.isFinite(total) ? total + (this.#state[3 * group + 1] as number) : total;
    return unboxed(this.#isMean ? sum / values : sum);
  }

  #takesAsNumber(i: number, group: number): boolean {
    const block = this.#block;
    const value = Number.isNaN(block.numbers[i]) ? block.others[i] : block.numbers[i];
    if (!checkValue(block, i, value)) return false;
    if (typeof value === "number" && this.#bigints === undefined) {
      this.#hasNumbers = true;
      return true;
    }
    if (typeof value !== "bigint" || this.#hasNumbers) {
      const wanted = this.#hasNumbers
        ? "a number, as earlier ones are"
        : this.#bigints
          ? "a bigint, as earlier ones are"
          : "a number or a bigint";
      throw new TypeError(
        block.explain(
          i,
          `its value must be ${wanted}, not ${typeof value === "string" ? describeValue(value) : describeType(value)}`,
        ),
      );
    }
    this.#bigints ??= new Column();
    this.#bigints.set(group, ((this.#bigints.get(group) as bigint | undefined) ?? 0n) + value);
    (this.#state[3 * group + 2] as number)++;
    return false;
  }
}

// What a group's best value is.
const NONE = 0;
const NUMBER = 1;
const OTHER = 2;

/** The first value from `from` on that may beat its group's best. */
function firstRival(
  state: Float64Array,
  sign: number,
  numbers: Float64Array,
  groups: Uint32Array,
  from: number,
): number {
  let i = from | 0;
  for (const { length } = groups, factor = Math.fround(sign); i < length; i++) {
    const at = Math.imul(groups[i] as number, 3);
    if (!(factor * (numbers[i] as number) <= factor * (state[at + 1] as number)) || state[at] !== NUMBER) break;
  }
  return i;
}

/** Of equal values, the first. */
export class Extreme implements Accumulator {
  readonly #block: ValueBlock;
  readonly #sign: number;
  /** For each group: what its best value is, that value if it is a number, and how many values came before it. */
  #state: Float64Array = new Float64Array(0);
  readonly #others: Column = new Column();
  #taken: number = 0;

  constructor(block: ValueBlock, best: "min" | "max") {
    this.#block = block;
    this.#sign = best === "max" ? 1 : -1;
  }

  add(groups: Uint32Array, size: number): void {
    this.#state = withRoom(this.#state, 3 * size);
    const [state, sign, { numbers }] = [this.#state, this.#sign, this.#block];
    for (let i = 0; i < groups.length; i++) {
      i = firstRival(state, sign, numbers, groups, i);
      if (i === groups.length) break;
      const at = 3 * (groups[i] as number);
      const number = numbers[i] as number;
      const isNumber = !Number.isNaN(number);
      const wins =
        isNumber && state[at] !== OTHER
          ? state[at] === NONE || sign * number > sign * (state[at + 1] as number)
          : this.#otherWins(i, groups[i] as number);
      if (!wins) continue;
      state[at] = isNumber ? NUMBER : OTHER;
      state[at + 1] = number;
      state[at + 2] = this.#taken + i;
    }
    this.#taken += groups.length;
  }

  resultOf(group: number): unknown {
    const kind = this.#state[3 * group];
    return kind === NONE
      ? null
      : kind === NUMBER
        ? unboxed(this.#state[3 * group + 1] as number)
        : this.#others.get(group);
  }

  /** Of the item that has the group's best value, if any has a value. */
  positionOf(group: number): number | undefined {
    return this.#state[3 * group] === NONE ? undefined : this.#state[3 * group + 2];
  }

  #otherWins(i: number, group: number): boolean {
    const block = this.#block;
    const value = Number.isNaN(block.numbers[i]) ? block.others[i] : block.numbers[i];
    if (!checkValue(block, i, value)) return false;
    const best = this.resultOf(group);
    try {
      // A group's only value must have an order too.
      if (this.#sign * compare(value, best ?? value) <= 0 && best !== null) return false;
    } catch (error) {
      throw located(error, block, i);
    }
    this.#others.set(group, value);
    return true;
  }
}

class Distinct implements Accumulator {
  readonly #block: ValueBlock;
  /** Of a group and a value. An object is numbered as it is read, and stands here as its number in an array. */
  readonly #pairs: Store;
  #counts: Float64Array = new Float64Array(0);

  constructor(block: ValueBlock, instances: Instances | undefined) {
    this.#block = block;
    this.#pairs = openStore("aggregate", { copyKeys: true }, NOTHING);
    const objects = openStore("aggregate", { instances, copyKeys: true }, NOTHING);
    block.standIn = (object, at) => {
      try {
        return [objects.entries.ordinalAt(Math.abs(objects.insert(object, undefined)))];
      } catch (error) {
        if (error instanceof TypeError) error.message = error.message.replace(/^key\b/, "its value");
        throw located(error, block, at);
      }
    };
  }

  add(groups: Uint32Array, size: number): void {
    this.#counts = withRoom(this.#counts, size);
    const { numbers, others } = this.#block;
    for (let i = 0; i < groups.length; i++) {
      const value = Number.isNaN(numbers[i]) ? others[i] : numbers[i];
      if (value === undefined || value === null) continue;
      if (this.#pairs.insert([groups[i], value], undefined) < 0) (this.#counts[groups[i] as number] as number)++;
    }
  }

  resultOf(group: number): number {
    return unboxed(this.#counts[group] as number);
  }
}

export class Count implements Accumulator {
  #counts: Float64Array = new Float64Array(0);

  add(groups: Uint32Array, size: number): void {
    this.#counts = withRoom(this.#counts, size);
    const counts = this.#counts;
    for (let i = 0; i < groups.length; i++) (counts[groups[i] as number] as number)++;
  }

  resultOf(group: number): number {
    return unboxed(this.#counts[group] as number);
  }
}

export function accumulatorFor(name: FunctionName, block: ValueBlock, instances: Instances | undefined): Accumulator {
  if (name === "distinct") return new Distinct(block, instances);
  return name === "sum" || name === "mean" ? new Sum(block, name === "mean") : new Extreme(block, name);
}
