/** Takes a batch from the text between `at` and `end`, writes its keys at `keys`, and returns its size. */
export type Scan = (at: number, end: number, isLast: boolean, keys: number) => number;

/** Spelled out, since a consumer without the DOM's types has no `WebAssembly.Global`. */
export interface Constant {
  readonly value: number;
}

/** What assembly/scan/index.ts exports. Its memory stays below 2 GiB, so addresses are never negative. */
export interface ScanExports {
  allocate(bytes: number): number;

  firstNonAscii(at: number, end: number): number;
  firstInvalid(at: number, end: number): number;
  firstSequence(at: number, end: number): number;
  firstBom(at: number, end: number): number;
  mayHoldBom(): number;
  firstOpenLineEnd(at: number, end: number): number;
  countLineEnds(at: number, end: number, loneCrEndsLine: boolean): number;
  numberLines(count: number, at: number, line: number, loneCrEndsLine: boolean, skipsSpace: boolean): void;

  LINES: Constant;
  STARTS: Constant;
  ENDS: Constant;
  KEY_ENDS: Constant;
  KINDS: Constant;
  stopStatus(): number;
  stopAddress(): number;
  resumeAddress(): number;
  setKeyForm(form: number, prefix: number, length: number): void;
  addValueColumn(cells: number, count: number, literal: number, nested: number): number;
  setValueBuffer(column: number, buffer: number): number;

  scanLines: Scan;
  firstUtf16Bom(): number;

  scanCsv: Scan;
  setCsv(delimiter: number, columns: number, count: number, leastCells: number): void;
  setRows(headerWidth: number, keyIsWholeRow: boolean, isOneColumn: boolean): void;
  setSyntax(quotesOpenCells: boolean, backslashEscapes: boolean, spacesPart: boolean): void;
  isQuoted(cell: number): number;
  watchQuotes(rowWidth: number, leastWidth: number, stops: boolean): void;
  findStrayQuote(delimiter: number): number;
  suspectCell(): number;
  firstSpacedQuote(): number;
  firstStrayQuote(): number;
  rememberHeader(): void;
  repeatsHeader(): number;
  namedRow(index: number): number;
  firstRepeatedHeader(): number;
  emptyRowCount(): number;
  firstLongRow(): number;
  firstPaddedRow(): number;
  splitRow(at: number, end: number, isLast: boolean, delimiter: number): number;
  cellCount(): number;
  cellStart(cell: number): number;
  cellEnd(cell: number): number;

  scanJson: Scan;
  setJson(framing: number): void;
  setNumbersAsText(value: boolean): void;
  addStep(parent: number, name: number, length: number): number;
  prependField(literal: number, nested: number): number;
  addLayout(names: number, count: number, order: number, shape: number): void;
  closeShapes(bits: number): void;
  hasUnitEscape(): number;
  wasSeen(field: number): number;
}
