// Files that were joined end to end bring their byte-order marks with them, each at the start of a line.

import { CR, LF } from "../../../assembly/scan/ascii.js";
import type { Decoder } from "./decoders.js";
import type { Text } from "./text.js";

/** In UTF-8, which is what the window holds. */
export const BOM: Uint8Array<ArrayBuffer> = /* @__PURE__ */ Uint8Array.of(0xef, 0xbb, 0xbf);

export function hasBomAt(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === BOM[0] && bytes[at + 1] === BOM[1] && bytes[at + 2] === BOM[2];
}

/** The decoder for an input that started with a mark: it drops every later mark that starts a line. */
export function droppingInnerBoms(text: Text, decode: Decoder): Decoder {
  const { scanner } = text;
  const endsLine = (byte: number): boolean => byte === LF || (byte === CR && !text.isLines);
  /** The last byte that was kept, which may since have left the window. */
  let previous = LF;
  /** The length of what may be the front of a mark, which waits for the rest. */
  let held = 0;
  text.hasBom = true;

  /** The first `known` bytes of the window have been looked at. */
  function dropMarks(known: number, isLast: boolean): void {
    const { bytes, end } = scanner;
    let kept = scanner.start + known;
    let unmoved = kept;
    const keepUpTo = (address: number): void => {
      if (address === unmoved) return;
      previous = bytes[address - 1] as number;
      if (kept !== unmoved) bytes.copyWithin(kept, unmoved, address);
      kept += address - unmoved;
      unmoved = address;
    };
    for (let mark = scanner.firstBom(kept); mark < end; mark = scanner.firstBom(mark + BOM.length)) {
      keepUpTo(mark);
      if (endsLine(previous)) unmoved += BOM.length;
      else text.hasMidLineBom = true;
    }
    held = isLast ? 0 : unfinishedMark(bytes.subarray(unmoved, end));
    keepUpTo(end - held);
    scanner.end = kept;
  }

  return (piece, isLast) => {
    const known = scanner.length;
    scanner.append(BOM.subarray(0, held));
    try {
      decode(piece, isLast);
    } finally {
      dropMarks(known, isLast);
    }
  };
}

function unfinishedMark(bytes: Uint8Array): number {
  if (bytes.at(-1) === BOM[0]) return 1;
  return bytes.at(-2) === BOM[0] && bytes.at(-1) === BOM[1] ? 2 : 0;
}
