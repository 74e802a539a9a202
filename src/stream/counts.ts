import { COUNT, FIND, INSERT } from "../../assembly/abi.js";
import { openStore } from "../collections/options.js";
import { Batch } from "../engine/batch.js";
import { applyBatch, ordinalsOf } from "../store/batches.js";
import { COUNTS } from "../store/entries.js";
import type { Store } from "../store/store.js";
import { Folder } from "./fold.js";
import type { Reader } from "./formats/reader.js";
import { LookAlikes } from "./look-alikes.js";
import type { Settings } from "./options.js";

/** Counts keys as they are compared, and remembers how each was first spelled. */
export class Counts {
  readonly lookAlikes: LookAlikes;
  readonly groups: Store = openStore("countStream", undefined, COUNTS);
  /** Each group's first spelling, under the same ordinal. Until a batch is folded, the groups are their own. */
  spellings: Store | undefined = undefined;
  readonly #folder: Folder | undefined;
  readonly #firsts: Batch = new Batch();

  constructor(settings: Settings) {
    this.#folder = Folder.for(settings);
    this.lookAlikes = new LookAlikes(settings);
  }

  /** Adds each key's amount. Returns each key's ordinal if any was new. */
  add(keys: Batch, reader?: Reader): Int32Array | undefined {
    const { groups } = this;
    const folded = this.#folder?.fold(keys, reader) ?? keys;
    if (folded !== keys) this.spellings ??= groups.clone();
    const known = groups.size;
    applyBatch(groups, COUNT, folded);
    if (groups.size === known) return undefined;
    const ordinals = ordinalsOf(groups, folded);
    this.lookAlikes.add(keys, ordinals, groups.size);
    if (this.spellings === undefined) return ordinals;
    const firsts = this.#firsts;
    firsts.clear();
    for (let i = 0; i < keys.count; i++) if (ordinals[i] === known + firsts.count) firsts.push(keys.keyAt(i));
    applyBatch(this.spellings, INSERT, firsts);
    return ordinals;
  }

  /** Looks the keys up, and adds nothing. Returns them as they are compared, with their entries. */
  find(keys: Batch, reader?: Reader): Batch {
    const folded = this.#folder?.fold(keys, reader) ?? keys;
    applyBatch(this.groups, FIND, folded);
    return folded;
  }

  /** The spellings with their counts. */
  finish(): Store {
    const { groups, spellings } = this;
    if (spellings === undefined) return groups;
    const cursor = spellings.cursor();
    groups.eachEntry((group) => spellings.entries.setValueAt(cursor.next(), groups.entries.valueAt(group) as number));
    return spellings;
  }
}
