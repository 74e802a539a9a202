import { MAX_ENTRY_HEADER } from "../../assembly/abi.js";
import { Counter } from "../collections/counter.js";
import { frozenset } from "../collections/frozenset.js";
import { HashMap } from "../collections/hash-map.js";
import { FROZEN, HashSet } from "../collections/hash-set.js";
import { asOptions, type CollectionOptions, openStore } from "../collections/options.js";
import { isTypeByte } from "../keys/decode.js";
import { describeType } from "../keys/describe.js";
import { keyingFrom } from "../keys/keying.js";
import { checkBoolean, checkOptions } from "../keys/options.js";
import { Classes, type RecordClass } from "../portable/classes.js";
import { openBuffer } from "../store/bulk-load.js";
import { COUNTS, MAP_VALUES, NOTHING, RETAIN_OBJECTS } from "../store/entries.js";
import type { Store } from "../store/store.js";
import { claimedEntries } from "./blocks.js";
import { SnapshotError } from "./error.js";
import type { Header } from "./header.js";
import { asSnapshotError, SnapshotReader } from "./reader.js";
import { chunksFrom, type Source } from "./source.js";

/** The options of `deserialize` and `deserializeStream`. A function that the collection had must be given again. */
// biome-ignore lint/suspicious/noExplicitAny: the functions get whatever the snapshot holds, and must be free to read it
export interface DeserializeOptions<Key = any> extends Omit<CollectionOptions<Key>, "capacity"> {
  /** The dataclasses and named tuples in the snapshot, which are matched by their names and their fields' names. */
  classes?: readonly RecordClass[] | undefined;
}

type Collection = HashSet<unknown> | HashMap<unknown, unknown> | Counter<unknown>;

const EQUALITY_OPTIONS = ["by", "instances", "hash", "equals"] as const;
/** Fewer entries than this do not repay a write buffer. */
const MIN_BUFFERED_ENTRIES = 128;

/**
 * The collection that `serialize` was given. `Loaded` is your word for its type, and is not checked.
 *
 * @example
 * const routes = deserialize<Counter<Route>>(bytes, { classes: [Route] });
 */
export function deserialize<Loaded = Collection>(
  bytes: Uint8Array | ArrayBuffer,
  options?: DeserializeOptions,
): Loaded {
  const isBuffer = Object.prototype.toString.call(bytes) === "[object ArrayBuffer]";
  if (!isBuffer && !ArrayBuffer.isView(bytes)) {
    throw new TypeError(`deserialize needs a Uint8Array, not ${describeType(bytes)}`);
  }
  const whole = ArrayBuffer.isView(bytes)
    ? new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength)
    : new Uint8Array(bytes);
  const loading = new Loading("deserialize", options, whole);
  loading.push(whole);
  return loading.finish() as Loaded;
}

/**
 * The same from a stream of bytes, for a snapshot of any size.
 *
 * @example
 * const seen = await deserializeStream(createReadStream("seen.kw"));
 */
export async function deserializeStream<Loaded = Collection>(
  source: Source,
  options?: DeserializeOptions,
): Promise<Loaded> {
  const loading = new Loading("deserializeStream", options, undefined);
  for await (const chunk of chunksFrom("deserializeStream", source)) loading.push(chunk);
  return loading.finish() as Loaded;
}

class Loading {
  readonly #caller: string;
  readonly #options: DeserializeOptions;
  readonly #reader: SnapshotReader;
  readonly #whole: Uint8Array | undefined;
  #store: Store | undefined = undefined;

  /** `whole` is the snapshot, if all of it is at hand. */
  constructor(caller: string, options: DeserializeOptions | undefined, whole: Uint8Array | undefined) {
    checkOptions(caller, options, [...EQUALITY_OPTIONS, "copyKeys", "classes"]);
    this.#caller = caller;
    this.#options = options ?? {};
    this.#whole = whole;
    checkBoolean(`${caller}: \`copyKeys\``, options?.copyKeys);
    keyingFrom(caller, this.#options);
    this.#reader = new SnapshotReader(new Classes(caller, options?.classes));
  }

  push(chunk: Uint8Array): void {
    for (const count of this.#reader.push(chunk)) {
      this.#store ??= this.#openStore(this.#reader.header as Header);
      try {
        this.#addEntries(this.#store, count);
      } catch (error) {
        throw asSnapshotError(error);
      }
    }
  }

  finish(): Collection {
    this.#reader.finish();
    const store = this.#store as Store;
    const { kind } = this.#reader.header as Header;
    if (kind === "frozenset") return (frozenset() as unknown as HashSet<never>)[FROZEN]?.(store) as HashSet<unknown>;
    if (kind === "counter") return new Counter(null, asOptions(store));
    return kind === "map" ? new HashMap(null, asOptions(store)) : new HashSet(null, asOptions(store));
  }

  #openStore(header: Header): Store {
    const given = this.#options;
    const saved = { ...header, equals: header.hash };
    const options: Record<string, unknown> = { copyKeys: given.copyKeys ?? header.copyKeys };
    for (const name of EQUALITY_OPTIONS) options[name] = equalityOption(name, saved[name], given[name]);
    const holds = header.kind === "counter" ? COUNTS : header.kind === "map" ? MAP_VALUES : NOTHING;
    const store = openStore(this.#caller, options, holds);
    const length = this.#whole?.length ?? 0;
    const entries = this.#whole === undefined ? 0 : claimedEntries(this.#whole, length);
    // Room for entries that goes unused is never touched.
    if (entries >= MIN_BUFFERED_ENTRIES) store.entries.tryReserve(entries, length + entries * MAX_ENTRY_HEADER);
    return store;
  }

  #addEntries(store: Store, count: number): void {
    const reader = this.#reader;
    const { keys, values } = reader;
    const { input } = values;
    const isBuffered = reader.entries >= MIN_BUFFERED_ENTRIES && store.keying.itemsAreKeys;
    const retainsObjects = store.entries.retains === RETAIN_OBJECTS;
    for (let i = 0; i < count; i++) {
      const start = input.at;
      const buffer = isBuffered ? openBuffer(store, undefined) : undefined;
      const end = buffer === undefined ? -1 : keys.tryRead(buffer);
      if (buffer === undefined || end < 0) {
        store.write(values.read(), this.#readValue(store.holds));
        continue;
      }
      let retained: unknown;
      if (retainsObjects && end > buffer.end && isTypeByte(buffer.bytes[buffer.end] as number)) {
        input.at = start;
        retained = values.read();
      }
      buffer.add(end, typeof retained === "object" ? (retained ?? undefined) : undefined, this.#readValue(store.holds));
    }
    store.entries.layout ??= keys.layout;
    if (store.size === reader.entries) return;
    const reason = store.keying.itemsAreKeys ? "it is damaged, or a class" : "a function or a class";
    throw new SnapshotError(`two entries of the snapshot become one key: ${reason} does not compare as it did`);
  }

  #readValue(holds: number): unknown {
    return holds === NOTHING ? undefined : holds === COUNTS ? this.#reader.readCount() : this.#reader.values.read();
  }
}

/** A collection never comes back with another equality. */
function equalityOption(name: string, saved: unknown, given: unknown): unknown {
  if (saved === true) {
    if (typeof given === "function") return given;
    throw new SnapshotError(`the snapshot's collection had a function as \`${name}\`; give it again in the options`);
  }
  const asSaved = Array.isArray(given) ? given.map(String) : String(given);
  const usual = name === "instances" ? "identity" : undefined;
  if (given === undefined || JSON.stringify(asSaved) === JSON.stringify(saved ?? usual)) return saved;
  const had = saved === undefined ? `no \`${name}\`` : `\`${name}: ${JSON.stringify(saved)}\``;
  throw new SnapshotError(`the snapshot's collection had ${had}, and cannot be loaded with another; leave it out`);
}
