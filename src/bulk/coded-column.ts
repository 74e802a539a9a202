/** The counts of more combinations of codes would not stay in the processor's cache. */
const MAX_COMBINATIONS = 2 ** 22;

/** A column as small numbers, each of which stands for a value. */
export class CodedColumn {
  readonly codes: Int32Array;
  readonly dictionary: readonly unknown[];
  #values: unknown[] | undefined = undefined;

  constructor(codes: Int32Array, dictionary: readonly unknown[]) {
    this.codes = codes;
    this.dictionary = dictionary;
  }

  get length(): number {
    return this.codes.length;
  }

  get values(): unknown[] {
    if (this.#values === undefined) {
      const values = new Array(this.length);
      for (let i = 0; i < values.length; i++) values[i] = this.dictionary[this.codes[i] as number];
      this.#values = values;
    }
    return this.#values;
  }
}

/** Each different row's values and count, in the order first seen; or `undefined` if there could be too many. */
export function countCodes(columns: readonly CodedColumn[]): [values: unknown[], count: number][] | undefined {
  const combinations = columns.reduce((product, { dictionary }) => product * dictionary.length, 1);
  const length = columns[0]?.length ?? 0;
  if (combinations > Math.min(MAX_COMBINATIONS, 64 * length)) return undefined;
  const combined = new Int32Array(length);
  for (const { codes, dictionary } of columns)
    for (let i = 0, radix = dictionary.length; i < length; i++)
      combined[i] = (combined[i] as number) * radix + (codes[i] as number);
  const counts = new Uint32Array(combinations);
  const firsts: number[] = [];
  for (let i = 0; i < length; i++) if ((counts[combined[i] as number] as number)++ === 0) firsts.push(i);
  return firsts.map((first) => [
    columns.map(({ codes, dictionary }) => dictionary[codes[first] as number]),
    counts[combined[first] as number] as number,
  ]);
}
