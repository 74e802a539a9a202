/** The counts of more combinations of codes would not stay in the processor's cache. */
const MAX_COMBINATIONS = 2 ** 22;
const BLOCK_ROWS = 4096;

/** A stretch of a column: each row's index into `codes`. */
export interface CodedPart {
  readonly indexes: Int32Array;
  readonly codes: Int32Array;
}

/** A column as small numbers, each of which stands for a value. */
export class CodedColumn {
  readonly length: number;
  readonly dictionary: readonly unknown[];
  readonly #parts: readonly CodedPart[];
  #values: unknown[] | undefined = undefined;

  constructor(parts: readonly CodedPart[], dictionary: readonly unknown[]) {
    this.length = parts.reduce((sum, { indexes }) => sum + indexes.length, 0);
    this.dictionary = dictionary;
    this.#parts = parts;
  }

  get values(): unknown[] {
    if (this.#values === undefined) {
      const values = new Array(this.length);
      let at = 0;
      for (const { indexes, codes } of this.#parts)
        for (let i = 0; i < indexes.length; i++) values[at++] = this.dictionary[codes[indexes[i] as number] as number];
      this.#values = values;
    }
    return this.#values;
  }

  /** Each step appends the next rows' codes to `numbers`, as one more digit, until that is full. */
  *appendTo(numbers: Int32Array): Generator<void> {
    let at = 0;
    for (const { indexes, codes } of this.#parts) {
      for (let from = 0; from < indexes.length; ) {
        const taken = indexes.subarray(from, from + numbers.length - at);
        appendDigits(numbers.subarray(at), this.dictionary.length, taken, codes);
        from += taken.length;
        at = (at + taken.length) % numbers.length;
        if (at === 0) yield;
      }
    }
  }
}

function appendDigits(numbers: Int32Array, radix: number, indexes: Int32Array, codes: Int32Array): void {
  for (let i = 0; i < indexes.length; i++)
    numbers[i] = Math.imul(numbers[i] as number, radix) + (codes[indexes[i] as number] as number);
}

function tally(numbers: Int32Array, length: number, counts: Uint32Array, met: number[]): void {
  for (let i = 0; i < length; i++) if ((counts[numbers[i] as number] as number)++ === 0) met.push(numbers[i] as number);
}

/** Each different row's values and count, in the order first seen; or `undefined` if there could be too many. */
export function countCodes(columns: readonly CodedColumn[]): [values: unknown[], count: number][] | undefined {
  const combinations = columns.reduce((product, { dictionary }) => product * dictionary.length, 1);
  const length = columns[0]?.length ?? 0;
  if (combinations > Math.min(MAX_COMBINATIONS, 64 * length)) return undefined;
  const [numbers, counts, met] = [new Int32Array(BLOCK_ROWS), new Uint32Array(combinations), [] as number[]];
  const digits = columns.map((column) => column.appendTo(numbers)).reverse();
  for (let from = 0; from < length; from += BLOCK_ROWS) {
    numbers.fill(0);
    for (const digit of digits) digit.next();
    tally(numbers, Math.min(BLOCK_ROWS, length - from), counts, met);
  }
  return met.map((number) => {
    let rest = number;
    const values = columns.map(({ dictionary }) => {
      const code = rest % dictionary.length;
      rest = (rest - code) / dictionary.length;
      return dictionary[code];
    });
    return [values, counts[number] as number];
  });
}
