// Imports one library, stores one key, and prints the size.

const SIZES: Record<string, () => Promise<number>> = {
  native: async () => new Map([["1,2", 3]]).size,
  keywise: async () => new (await import("keywise")).HashMap([[[1, 2], 3]]).size,
  immutable: async () => {
    const immutable = await import("immutable");
    return immutable.Map([[immutable.List([1, 2]), 3]]).size;
  },
  effect: async () => {
    const maps = await import("effect/MutableHashMap");
    return maps.size(maps.make([[1, 2], 3]));
  },
};

console.log(await SIZES[process.argv[2] as string]?.());

export {};
