import { type Chunks, chunksFrom, type Source } from "../snapshot/source.js";

export type { Chunks, Source };

/** One file, or the like. */
export interface Input {
  /** For messages. Its extension tells the format. */
  readonly name: string;
  open(): Chunks;
}

/** The input is at fault, and the message says where and how. */
export class InputError extends Error {
  override name: string = "InputError";
}

/** A fault in the bytes, found by a part that does not know how far reading has come. */
export class Unreadable extends Error {}

/** It follows the text, and so is on no line. */
export class TrailingData extends Unreadable {}

export function inputFrom(caller: string, source: Source): Input {
  const chunks = chunksFrom(caller, source);
  return { name: "input", open: () => chunks };
}

export function changed(name: string): InputError {
  return new InputError(`${name} changed between the two times that it was read`);
}
