import { COUNT, INSERT } from "../../assembly/abi.js";
import type { Belongings } from "./belongings.js";

/** What to do with each key of a stream whose results are not needed at once. */
export interface Task {
  /** FIND, INSERT, or COUNT, whose payload is the amount. */
  readonly operation: number;
  /** Gets each key's ordinal, or NO_ORDINAL, in order. It must run no user code. */
  readonly accept: ((ordinal: number, payload: unknown) => void) | undefined;
}

export const ADD_KEYS: Task = { operation: INSERT, accept: undefined };
export const ADD_COUNTS: Task = { operation: COUNT, accept: undefined };

/** The payload becomes the key's value. */
export function settingValues(belongings: Belongings): Task {
  return { operation: INSERT, accept: (ordinal, value) => belongings.setValue(ordinal, value) };
}
