import { OPEN_BRACKET, SPACE } from "../../assembly/scan/ascii.js";

/** Makes a JSON array of elements that each come after a comma, and with the space that was before them. */
export class ArrayFraming {
  /** What closes the array, once it has an element. */
  #end: string | undefined = undefined;

  /** A piece holds whole elements, and is changed in place. */
  take(piece: Uint8Array<ArrayBuffer>): Uint8Array<ArrayBuffer> {
    if (this.#end !== undefined) return piece;
    piece[0] = OPEN_BRACKET;
    const space = piece.subarray(1, 1 + piece.subarray(1).findIndex((byte) => byte > SPACE));
    // So that an indented array stays indented.
    this.#end = `${/\r\n|\r|\n/.exec(new TextDecoder().decode(space))?.[0] ?? ""}]\n`;
    return piece;
  }

  end(): Uint8Array<ArrayBuffer> {
    return new TextEncoder().encode(this.#end ?? "[]\n");
  }
}
