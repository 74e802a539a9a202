import type { Figures } from "../../query/query.js";
import type { Arguments, FlagGroup } from "../arguments.js";
import type { Run } from "../run.js";

export interface Outcome extends Figures {
  /** Present if `check` or `diff` has found something: the line that gives the totals. */
  readonly found?: string | undefined;
}

export interface Command {
  readonly name: string;
  /** For the help: what follows the name, what it does, and how it is used. */
  readonly operands: string;
  readonly summary: string;
  readonly examples: readonly string[];
  /** Beside those that all commands have. */
  readonly flags: readonly FlagGroup[];
  /** Those that all other commands have, and that its help leaves out. */
  readonly refuses?: readonly string[];
  /** Checks the flags, before any file is touched, and returns the work. */
  plan(args: Arguments): (run: Run) => Promise<Outcome>;
}
