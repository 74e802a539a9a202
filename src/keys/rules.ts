// The types that every part of this folder needs.

export type Step = string | number;
export type Fields = Record<Step, unknown>;

/** How to compare instances of classes that do not say how: see the `instances` option. */
// biome-ignore lint/suspicious/noExplicitAny: the function gets instances of any class, and must be free to read them
export type Instances = "identity" | "value" | "refuse" | ((instance: any) => unknown);

/** What the parts of a key are encoded by. */
export interface Rules {
  /** Whether the key is to be rebuilt later, so that LOSSY is worth the time to get right at every depth. */
  readonly copying: boolean;
  readonly instances: Instances;
}

export const DEFAULT_RULES: Rules = { copying: false, instances: "identity" };
