/** An encoded key, from `start` up to `end`, in a JavaScript buffer that has 4 spare bytes after it. */
export interface KeyBytes {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  readonly start: number;
  readonly end: number;
}

export function sameBytes(a: KeyBytes, b: KeyBytes): boolean {
  const length = a.end - a.start;
  if (length !== b.end - b.start) return false;
  for (let i = 0; i < length; i++) if (a.bytes[a.start + i] !== b.bytes[b.start + i]) return false;
  return true;
}
