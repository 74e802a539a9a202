import type { Chunk } from "../../input/chunk.js";
import type { Reader } from "../../input/formats/reader.js";
import type { Settings } from "../../input/settings.js";
import { Membership } from "../../query/membership.js";
import { IN_MEMORY, type Runtime } from "../../query/runtime.js";
import { ChunkDecoder } from "../../query/serialized-chunk.js";
import type { KeyList } from "../../query/task.js";
import type { KeySchema } from "../../snapshot/header.js";
import { SourceTexts } from "./source-texts.js";

/** The keys of the other files that compare with the main input in one way. JSON has two: by value, and by text. */
export class KeyTest {
  readonly membership: Membership;
  readonly #asText: KeySchema | undefined;
  readonly #texts: SourceTexts | undefined;

  /** The same test on another thread. */
  static from({ keys, isAllowed, asText }: KeyList, settings: Settings): KeyTest {
    const test = new KeyTest(IN_MEMORY, settings, asText);
    test.membership.beginFile(isAllowed ? "required" : "excluded");
    for (const chunk of new ChunkDecoder().decodeAll(keys)) test.membership.add(chunk);
    return test;
  }

  constructor(runtime: Runtime, settings: Settings, asText: KeySchema | undefined, share?: number) {
    this.membership = new Membership(runtime, settings, share);
    this.#asText = asText;
    this.#texts = asText && new SourceTexts(asText, settings);
  }

  /** Rows of the main input, with their keys as the other files would spell them. */
  spelled(chunk: Chunk, reader: Reader | undefined): Chunk {
    return this.#texts === undefined ? chunk : chunk.with({ keys: this.#texts.of(chunk.keys, reader) });
  }

  test(chunk: Chunk, passes: Uint8Array, reader: Reader | undefined): void {
    this.membership.test(this.spelled(chunk, reader), passes);
  }

  toKeyList(): KeyList | undefined {
    const list = this.membership.toKeyList();
    return list && { ...list, asText: this.#asText };
  }
}
