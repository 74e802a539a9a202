// What JavaScript provides.

/** Runs user code. Answers SAME, DIFFERENT, or RESTART if the table changed meanwhile. */
export declare function askEquals(entry: usize): u32;

/** Makes memory at least `bytes` long. JavaScript does it, because growth detaches its views. */
export declare function growMemory(bytes: usize): bool;

/** Throws. Only debug builds import it. */
export declare function invariantBroken(invariant: i32): void;
