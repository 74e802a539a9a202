/** Where an inflater gets its input. */
export interface Compressed {
  /** The next chunk, which is good until the next call, or `undefined` at the end. */
  read(): Promise<Uint8Array | undefined>;
  /** Gives back the end of the last chunk. */
  unread(bytes: Uint8Array): void;
}

/**
 * Inflates one or more whole gzip members, and leaves what follows them unread. Throws if one is cut off or
 * damaged. Each chunk that it gives is good until the next is asked for.
 */
export type Inflater = (compressed: Compressed) => AsyncGenerator<Uint8Array>;
