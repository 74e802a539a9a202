// Lines whose columns are the groups of a pattern.

import { KEYED, KEYLESS } from "../../../assembly/scan/abi.js";
import { Batch } from "../../engine/batch.js";
import { bytesFrom } from "../../keys/encoded-key.js";
import { type Layout, layoutOf } from "../../keys/shapes.js";
import { InputError } from "../input.js";
import { keyIn, pushValue } from "../key-batch.js";
import type { Notes } from "../notes.js";
import type { Text } from "../text/text.js";
import { TimeBucket } from "../values/buckets.js";
import { quote } from "../wording.js";
import { Header, inOrderOf } from "./csv-columns.js";
import { type Family, Reader } from "./reader.js";

/** An escape, a class, or the start of a group that captures. */
const PATTERN_PART = /\\.|\[(?:\\.|[^\]\\])*\]|(\()(?:\?<([^=!][^>]*)>|(?!\?))/gs;
/** In bytes that are read as Latin-1: what may be one character of UTF-8, or else a stray byte. */
const BEYOND_ASCII = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** A stray byte becomes a lone surrogate, as in Python, so that lines which differ still do. */
function decodeAnyBytes(bytes: Uint8Array): string {
  const latin1 = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return latin1.replace(BEYOND_ASCII, (part) => {
    const codes = Array.from(part, (character) => character.charCodeAt(0));
    try {
      return decodeURIComponent(codes.map((code) => `%${code.toString(16)}`).join(""));
    } catch {
      return String.fromCharCode(...codes.map((code) => 0xdc00 + code));
    }
  });
}

export class MatchReader extends Reader {
  readonly family: Family = "lines";
  /** Absent if the key is the whole match. */
  readonly layout: Layout | undefined;
  /** Whether a line of this input or an earlier one has matched. */
  hasMatched: boolean;
  readonly #pattern: RegExp;
  /** The numbers of the groups in the key, in the order of its bytes, and of those beside it. None stands for the line. */
  readonly #keyGroups: readonly number[];
  readonly #valueGroups: readonly (readonly number[])[];
  readonly #keys: Batch = new Batch();
  readonly #values: Batch[];
  /** Its place and its text, for a message. */
  firstLine: string | undefined;
  /** The names of the groups. One that has none has its number. */
  readonly header: Header;

  constructor(text: Text, notes: Notes, earlier: MatchReader | undefined) {
    super(text, notes);
    const { settings } = text;
    this.#pattern = settings.match as RegExp;
    this.hasMatched = earlier?.hasMatched ?? false;
    this.firstLine = earlier?.firstLine;
    const groups = [...this.#pattern.source.matchAll(PATTERN_PART)].filter(([, opens]) => opens !== undefined);
    const names = groups.map(([, , name], i) => name ?? `${i + 1}`);
    const header = new Header(text, settings.spell("match"), names);
    const key = header.chooseKey(settings.fields);
    this.header = header;
    this.layout = key.length === 0 ? undefined : layoutOf(key.map(({ name }) => name));
    const inKeyOrder = this.layout === undefined ? [] : inOrderOf(this.layout, key);
    this.buckets = TimeBucket.among(inKeyOrder, notes, settings);
    this.#keyGroups = key.length === 0 ? [0] : inKeyOrder.map(({ index }) => index + 1);
    this.#valueGroups = [
      ...(settings.values ?? []).map((value) =>
        typeof value === "string" ? [header.choose(value)[0] + 1] : value.map((index) => index + 1),
      ),
      ...inKeyOrder.flatMap(({ index, bucket }) => (bucket ? [[index + 1]] : [])),
    ];
    this.#values = this.#valueGroups.map(() => new Batch());
  }

  override get isSettled(): boolean {
    return this.hasMatched;
  }

  /** Follows the last input. A pattern that matches nothing is a mistake. */
  checkSomeMatched(): void {
    if (this.hasMatched || this.firstLine === undefined) return;
    throw new InputError(
      `${this.firstLine}, and ${this.text.settings.spell("match")} matches neither it nor any other`,
    );
  }

  protected override scanned(): void {
    const { scanner, layout, whole, kinds } = this;
    const keys = this.#keys;
    const isBare = layout === undefined || this.text.settings.isBare;
    for (const column of [keys, ...this.#values]) column.clear();
    for (let position = 0; position < this.count; position++) {
      const raw = keyIn(scanner.batch, position) as string | Uint8Array;
      const line = typeof raw === "string" ? raw : decodeAnyBytes(raw);
      const found = this.#pattern.exec(line);
      const cellsOf = (groups: readonly number[]): string[] => groups.map((group) => found?.[group] ?? "");
      this.firstLine ??= `${this.placeOf(position)} is ${quote(line)}`;
      this.hasMatched ||= found !== null;
      kinds[position] = found === null ? KEYLESS : KEYED;
      const cells = cellsOf(this.#keyGroups);
      pushValue(keys, isBare || found === null ? cells[0] : layout.build(cells));
      for (const [i, groups] of this.#valueGroups.entries())
        pushCells(this.#values[i] as Batch, groups.length === 0 ? [line] : cellsOf(groups));
    }
    whole.keys = keys;
    whole.values = this.#values;
    for (const address of this.recordsWithBom()) this.noteBom(address);
  }

  protected override explain(status: number): never {
    throw new Error(`the line scanner accepts any bytes, yet stopped with status ${status}`);
  }
}

/** As a scan of CSV leaves them: with TEXT_END between. */
function pushCells(column: Batch, cells: readonly string[]): void {
  const bytes = bytesFrom((key) => {
    for (const cell of cells) key.writeText(cell);
  });
  const length = Math.max(0, bytes.length - 1);
  column.reserve(length + 1);
  column.bytes.set(bytes, column.end);
  column.commit(column.end + length);
}
