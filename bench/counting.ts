// The ways to count items by several fields, one small adapter for each library.

import { Counter, countBy } from "keywise";
import { type Answer, type Contender, countsIn, keywise, native, rival } from "./workload.js";

/** The same key, in the form that each library takes. Each is written out as a user would write it. */
export interface KeyForms<Row> {
  readonly fields: readonly (keyof Row & string)[];
  template(row: Row): string;
  list(row: Row): unknown[];
  /** A well-mixed hash, for the libraries that need one. */
  hash(row: Row): number;
  same(a: Row, b: Row): boolean;
}

interface Counts<Key> {
  readonly size: number;
  get(key: Key): number | undefined;
  set(key: Key, count: number): unknown;
  values(): Iterable<number>;
}

/** `get`, then `set`, on any map. */
export function tally<Item, Key>(counts: Counts<Key>, items: ArrayLike<Item>, keyOf: (item: Item) => Key): Answer {
  for (let i = 0; i < items.length; i++) {
    const key = keyOf(items[i] as Item);
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return countsIn(counts);
}

export function itself<Item>(item: Item): Item {
  return item;
}

export function addInALoop(items: ArrayLike<unknown>): Answer {
  const counter = new Counter();
  for (let i = 0; i < items.length; i++) counter.add(items[i]);
  return countsIn(counter);
}

/** FNV-1a, continuing from `hash`. */
export function hashText(hash: number, text: string): number {
  let next = hash;
  for (let i = 0; i < text.length; i++) next = Math.imul(next ^ text.charCodeAt(i), 0x01000193);
  return next ^ (next >>> 15);
}

type Tree = Map<unknown, Tree | number>;

export function* leaves(tree: Tree): Generator<number> {
  for (const child of tree.values()) {
    if (typeof child === "number") yield child;
    else yield* leaves(child);
  }
}

/** The map under `key`, which is made if it is absent. */
export function branch<Key, Child>(tree: Map<Key, Child>, key: Key, make: new () => Child): Child {
  let child = tree.get(key);
  if (child === undefined) {
    child = new make();
    tree.set(key, child);
  }
  return child;
}

function countNested<Row>(rows: Row[], list: (row: Row) => unknown[]): Answer {
  const root: Tree = new Map();
  for (const row of rows) {
    const path = list(row);
    const last = path.length - 1;
    let tree = root;
    for (let depth = 0; depth < last; depth++) tree = branch(tree, path[depth], Map) as Tree;
    tree.set(path[last], ((tree.get(path[last]) as number | undefined) ?? 0) + 1);
  }
  return leaves(root);
}

export function templateMap<Row>({ template }: Pick<KeyForms<Row>, "template">): Contender<Row[]> {
  return rival("Map, template strings", (rows) => () => tally(new Map(), rows, template));
}

export function countByFields<Row>({ fields }: KeyForms<Row>): Contender<Row[]> {
  return keywise("countBy", (rows) => () => countsIn(countBy(rows, fields)));
}

export function otherNativeMaps<Row>({ list }: KeyForms<Row>): Contender<Row[]>[] {
  return [
    native("Map, JSON.stringify", (rows) => () => tally(new Map(), rows, (row) => JSON.stringify(list(row)))),
    native("Map, nested", (rows) => () => countNested(rows, list)),
  ];
}

export function libraries<Row>({ template, list, hash, same }: KeyForms<Row>): Contender<Row[]>[] {
  return [
    rival("Immutable.js, mutable mode", async (rows) => {
      const immutable = await import("immutable");
      return () => tally(immutable.Map<unknown, number>().asMutable(), rows, (row) => immutable.List(list(row)));
    }),
    rival("Effect MutableHashMap", async (rows) => {
      const [maps, option] = await Promise.all([import("effect/MutableHashMap"), import("effect/Option")]);
      return () => {
        const counts = maps.empty<unknown[], number>();
        for (const row of rows) {
          const key = list(row);
          maps.set(counts, key, (option.getOrUndefined(maps.get(counts, key)) ?? 0) + 1);
        }
        return maps.values(counts);
      };
    }),
    rival("@thi.ng/associative HashMap", async (rows) => {
      const { HashMap } = await import("@thi.ng/associative");
      return () => tally(new HashMap<Row, number>([], { hash, equiv: same }), rows, itself);
    }),
    rival("mnemonist MultiSet, template strings", async (rows) => {
      const { MultiSet } = await import("mnemonist");
      return () => {
        const counts = new MultiSet<string>();
        for (const row of rows) counts.add(template(row));
        return secondOfEach(counts.multiplicities());
      };
    }),
  ];
}

function* secondOfEach(entries: Iterable<[unknown, number]>): Generator<number> {
  for (const [, count] of entries) yield count;
}
