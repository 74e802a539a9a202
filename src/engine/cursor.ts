import { ABSENT, NO_ORDINAL } from "../../assembly/abi.js";
import * as HEADER from "../../assembly/header.js";
import { Epoch } from "./epoch.js";
import type { Table } from "./table.js";

/** A position in insertion order that stays right whatever happens to the table. */
export class Cursor {
  private readonly table: Table;
  private epoch: Epoch;
  /** Of the next entry to visit. An offset of -1 has to be found from the ordinal. */
  private ordinal: number;
  private offset: number = -1;
  /** What the table was like at `version`. */
  private version: number = 0;
  private start: number = 0;
  private used: number = 0;
  private holes: number = 0;

  /** Starts at the first entry, or at `ordinal` as it was numbered in `epoch`. */
  constructor(table: Table, epoch?: Epoch, ordinal: number = 0) {
    table.settle();
    table.epoch ??= new Epoch(0);
    this.table = table;
    this.epoch = epoch ?? table.epoch;
    this.ordinal = ordinal;
  }

  /** Returns the next live entry, or ABSENT. */
  next(): number {
    const { table } = this;
    if (this.version !== table.version) this.catchUp();
    const { epoch } = this;
    while (this.offset !== this.used) {
      const entry = this.start + this.offset;
      const isLive = this.holes === 0 || table.ordinalOf(entry) !== NO_ORDINAL;
      this.offset = table.keyEnd(entry) - this.start;
      if (++this.ordinal > epoch.frontier) epoch.frontier = this.ordinal;
      if (isLive) return entry;
    }
    return ABSENT;
  }

  private catchUp(): void {
    const { table } = this;
    table.settle();
    for (; this.epoch.next !== undefined; this.epoch = this.epoch.next) {
      this.offset = -1;
      this.ordinal = this.epoch.renumber(this.ordinal);
    }
    const { epoch } = this;
    const start = table.field(HEADER.ENTRIES);
    const used = table.field(HEADER.USED);
    while (epoch.firstOffset < used && table.ordinalOf(start + epoch.firstOffset) === NO_ORDINAL) {
      epoch.firstOffset = table.keyEnd(start + epoch.firstOffset) - start;
      epoch.firstOrdinal++;
    }
    if (this.ordinal <= epoch.firstOrdinal || this.offset < 0) {
      let entry = start + epoch.firstOffset;
      for (let ordinal = epoch.firstOrdinal; ordinal < this.ordinal; ordinal++) entry = table.keyEnd(entry);
      this.offset = entry - start;
      if (this.ordinal < epoch.firstOrdinal) this.ordinal = epoch.firstOrdinal;
      if (this.ordinal > epoch.frontier) epoch.frontier = this.ordinal;
    }
    this.start = start;
    this.used = used;
    this.holes = table.field(HEADER.HOLES);
    this.version = table.version;
  }
}
