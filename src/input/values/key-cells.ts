import { BATCH_KEYS } from "../../../assembly/abi.js";
import { NO_VALUE } from "../../../assembly/rewrite/abi.js";
import { BACKSLASH, QUOTE, SPACE } from "../../../assembly/scan/ascii.js";
import { Batch } from "../../engine/batch.js";
import { readWtf8 } from "../../keys/text.js";
import { lossyNumberIn, parseExactly, parseWith } from "../formats/json-values.js";
import { keyIn, pushValue } from "../key-batch.js";
import type { Settings } from "../settings.js";
import type { Cells, ColumnReader } from "./cells.js";

/** Reads a column whose values compare as keys do. Its texts are those keys, and its codes only tell NO_VALUE. */
export class KeyCells implements ColumnReader {
  readonly name: string;
  shown: number = 0;
  gaps: number = 0;
  lossy: [row: number, number: string] | undefined = undefined;
  readonly #settings: Settings;
  readonly #keys: Batch = new Batch();
  readonly #codes: Float64Array = new Float64Array(BATCH_KEYS);

  constructor(name: string, settings: Settings) {
    this.name = name;
    this.#settings = settings;
  }

  read(given: Batch, isJson: boolean): Cells {
    const texts = isJson ? this.#fromJson(given) : given;
    const [codes, { trim }] = [this.#codes, this.#settings];
    for (let row = 0; row < texts.count; row++) {
      const start = texts.startOf(row);
      const first = texts.bytes[start] as number;
      const value =
        trim && start !== texts.ends[row] && (first <= SPACE || first > 0xc0) ? keyIn(texts, row) : undefined;
      const isEmpty = start === texts.ends[row] || (value as string | undefined)?.trim() === "";
      codes[row] = isEmpty ? NO_VALUE : 0;
      if (isEmpty) this.gaps++;
    }
    return { amounts: codes, codes, texts };
  }

  #fromJson(sources: Batch): Batch {
    const [keys, { bytes, view }] = [this.#keys, sources];
    const { numbersAsText } = this.#settings;
    keys.clear();
    this.lossy = undefined;
    for (let row = 0; row < sources.count; row++) {
      const [start, end] = [sources.startOf(row), sources.ends[row] as number];
      let plainEnd = start;
      while (plainEnd < end && bytes[plainEnd] !== BACKSLASH) plainEnd++;
      if (start < end && bytes[start] === QUOTE && plainEnd === end) {
        keys.push({ bytes, view, start: start + 1, end: end - 1 });
      } else {
        const json = readWtf8(bytes, start, end) || "null";
        const lossy = numbersAsText ? undefined : lossyNumberIn(json);
        if (lossy !== undefined) this.lossy ??= [row, lossy];
        pushValue(keys, (numbersAsText ? parseWith(json, String) : parseExactly(json)) ?? "");
      }
    }
    return keys;
  }
}
