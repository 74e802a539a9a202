/** What assembly/table/index.ts exports. Addresses above 2 GiB come back negative. */
export interface TableExports {
  /** Spelled out, since a consumer without the DOM's types has no `WebAssembly.Memory`. */
  memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
  bytesInUse(): number;

  codeOf(key: number, length: number): number;
  chainBlocks(chain: number, key: number, length: number): number;
  codeOfChain(chain: number, length: number): number;

  create(lengthOffset: number, buckets: number, capacity: number): number;
  resize(table: number, buckets: number, capacity: number): number;
  rebuildIndex(table: number): void;
  clear(table: number): void;
  compact(table: number, buckets: number): void;
  vacate(table: number): void;
  destroy(table: number): void;

  find(table: number, key: number, length: number, ask: number): number;
  findStaged(table: number, length: number): number;
  findInteger(table: number, integer: number): number;
  findPair(table: number, header: number, first: number, second: number): number;
  findCandidate(table: number, code: number): number;
  append(table: number, key: number, length: number, value: number): number;
  remove(table: number, entry: number): void;
  runBatch(table: number, operation: number, from: number, to: number, start: number): number;
  runIntegers(table: number, operation: number, memo: number, count: number, unsigned: boolean): number;
  openMemo(): number;
  closeMemo(memo: number): void;
  trace(table: number, entry: number): number;
}
