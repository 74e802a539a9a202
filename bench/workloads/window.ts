// Dropping the repeats of a stream of events, within a time and a number of keys.

import { parsed, scramble } from "../data.js";
import { type Contender, type Group, keywise, rival, type Workload, workload } from "../workload.js";

export interface Event {
  readonly source: string;
  readonly id: string;
}

const TTL = 600_000;
const BATCH = 1000;

/** About a fifth repeat one of the last 5,000. */
export function eventText(i: number): string {
  const drawn = scramble(i) >>> 0;
  const number = drawn % 4 === 0 ? Math.max(0, i - 1 - ((drawn >>> 8) % 5000)) : i;
  const id = `${(scramble(number) >>> 0).toString(16)}-${(scramble(~number) >>> 0).toString(16)}`;
  return `{"source":"service-${number % 20}","id":"${id}"}`;
}

/** Each gives a function that tells whether an event is new. */
export const WINDOWS = {
  "lru-cache": async (max: number) => {
    const { LRUCache } = await import("lru-cache");
    const seen = new LRUCache<string, true>({ max, ttl: TTL });
    return ({ source, id }: Event): boolean => {
      const key = `${source}|${id}`;
      if (seen.has(key)) return false;
      seen.set(key, true);
      return true;
    };
  },
  SeenSet: async (max: number) => {
    const seen = new (await import("keywise")).SeenSet<Event>({ by: ["source", "id"], ttl: TTL, max });
    return (event: Event): boolean => seen.insert(event);
  },
};

function oneByOne(name: keyof typeof WINDOWS, max: number): Contender<Event[]>["prepare"] {
  return async (events) => {
    const isNew = await WINDOWS[name](max);
    return () => {
      let fresh = 0;
      for (const event of events) if (isNew(event)) fresh++;
      return fresh;
    };
  };
}

function inBatches(max: number): Contender<Event[]> {
  return keywise("unique, in batches of 1,000", async (events) => {
    const seen = new (await import("keywise")).SeenSet<Event>({ by: ["source", "id"], ttl: TTL, max });
    return () => {
      let fresh = 0;
      for (let from = 0; from < events.length; from += BATCH)
        fresh += seen.unique(events.slice(from, from + BATCH)).length;
      return fresh;
    };
  });
}

function windowOf(max: number): Workload {
  return workload<Event[]>({
    id: `window-${max}`,
    title: `3M events with a key of two strings, at most ${max.toLocaleString("en-US")} keys`,
    data: (scale) =>
      parsed<Event>(
        Int32Array.from({ length: 3_000_000 * scale }, (_, i) => i),
        eventText,
      ),
    contenders: [
      rival("lru-cache, template strings", oneByOne("lru-cache", max)),
      keywise("insert loop", oneByOne("SeenSet", max)),
      inBatches(max),
    ],
  });
}

export const WINDOW: Group = { id: "window", workloads: [windowOf(1_000_000), windowOf(20_000)] };
