// JSON keys as they match those of other formats: with each number, boolean and null as its source text.

import { LF } from "../../../assembly/scan/ascii.js";
import { Batch } from "../../engine/batch.js";
import { ByteBuffer } from "../../input/byte-buffer.js";
import { JsonReader } from "../../input/formats/json.js";
import { JsonFields } from "../../input/formats/json-fields.js";
import type { Reader } from "../../input/formats/reader.js";
import { isText, KeyFields, RARE } from "../../input/key-fields.js";
import { Notes } from "../../input/notes.js";
import type { Settings } from "../../input/settings.js";
import { Text } from "../../input/text/text.js";
import type { KeySchema } from "../../snapshot/header.js";
import { Reshaper } from "./reshape.js";

export class SourceTexts {
  readonly #settings: Settings;
  readonly #reshaper: Reshaper;
  readonly #fields: KeyFields = new KeyFields();
  readonly #records: ByteBuffer = new ByteBuffer();
  readonly #keys: Batch = new Batch();
  #rescanner: Reader | undefined = undefined;

  constructor(source: KeySchema, settings: Settings) {
    this.#settings = settings;
    this.#reshaper = new Reshaper(source, source, true);
  }

  /** `keys` are all those of `reader`'s batch. A snapshot's have no reader, and its numbers get their shortest text. */
  of(keys: Batch, reader: Reader | undefined): Batch {
    if (this.#areStrings(keys)) return keys;
    return this.#reshaper.convert(
      reader === undefined || this.#settings.numbersAsText ? keys : this.#rescan(reader as JsonReader),
    );
  }

  #areStrings(keys: Batch): boolean {
    const fields = this.#fields;
    for (let i = 0; i < keys.count; i++) {
      if (fields.split(keys, i) === RARE) return false;
      for (let field = 0; field < fields.count; field++) {
        if (!isText(keys.view, fields.starts[field] as number, fields.ends[field] as number)) return false;
      }
    }
    return true;
  }

  /** A key keeps only a number's value, so the records go through a second scanner, which keeps its text. */
  #rescan({ bytes, starts, ends, count, fields }: JsonReader): Batch {
    for (let i = 0; i < count; i++) {
      this.#records.add(bytes, starts[i], ends[i]);
      this.#records.addByte(LF);
    }
    this.#rescanner ??= this.#openRescanner(fields);
    const rescanner = this.#rescanner;
    rescanner.scanner.append(this.#records.lend());
    this.#keys.clear();
    while (rescanner.next()) for (let i = 0; i < rescanner.keys.count; i++) this.#keys.push(rescanner.keys.keyAt(i));
    return this.#keys;
  }

  #openRescanner(model: JsonFields): Reader {
    const settings = {
      ...this.#settings,
      numbersAsText: true,
      values: undefined,
      needsLines: false,
      onNote: undefined,
    };
    const text = new Text("a record", settings, false);
    // A first record that was an array would be taken for an array of records.
    text.scanner.append(new TextEncoder().encode("null\n"));
    const reader = JsonReader.open(text, new Notes(settings), false, new JsonFields(settings, model)) as Reader;
    while (reader.next());
    return reader;
  }
}
