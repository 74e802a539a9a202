// The words of a command line, checked against a command's flags.

import { parseArgs } from "node:util";
import { quote, suggestion } from "../input/wording.js";

export class UsageError extends Error {}

export interface Flag {
  readonly name: string;
  readonly short?: string;
  /** What the help calls its value, if it takes one. */
  readonly value?: string;
  /** Its lines in the help. */
  readonly help: string;
}

/** The flags under one heading of the help. */
export interface FlagGroup {
  readonly title: string;
  readonly flags: readonly Flag[];
}

type Token = NonNullable<ReturnType<typeof parseArgs>["tokens"]>[number];
type FlagToken = Extract<Token, { kind: "option" }>;

export class Arguments {
  /** The command's name, and then the paths. */
  readonly words: readonly string[];
  readonly tokens: readonly Token[];
  readonly #flags: ReadonlyMap<string, Flag>;

  /** `flags` are those of all commands. */
  constructor(args: readonly string[], flags: readonly Flag[]) {
    const options = Object.fromEntries(
      flags.map(({ name, short, value }) => [
        name,
        { type: value ? "string" : "boolean", ...(short && { short }) } as const,
      ]),
    );
    // Strict parsing would word the errors for a programmer.
    const { positionals, tokens } = parseArgs({ args: [...args], options, strict: false, tokens: true });
    this.words = positionals;
    this.tokens = tokens;
    this.#flags = new Map(flags.map((flag) => [flag.name, flag]));
  }

  get paths(): readonly string[] {
    return this.words.length > 1 ? this.words.slice(1) : ["-"];
  }

  /** `misplaced` says why a known flag cannot be used here, if it cannot. */
  checkFlags(misplaced: (name: string) => string | undefined): void {
    for (const { name, rawName, value, inlineValue } of this.#given()) {
      const flag = this.#flags.get(name);
      const hint = flag || !rawName.startsWith("--") ? "" : suggestion(name, [...this.#flags.keys()], "--");
      const isMissing = value === undefined || (!inlineValue && value.startsWith("--"));
      this.refuse([
        [flag === undefined, `there is no option ${rawName}${hint}`],
        [misplaced(name), `${rawName} ${misplaced(name)}`],
        [!flag?.value && value !== undefined, `${rawName} takes no value`],
        [flag?.value && (isMissing || (value === "" && /FILE|DIR/.test(flag.value))), `${rawName} needs a value`],
      ]);
    }
  }

  /** Throws the first problem that holds. */
  refuse(problems: readonly (readonly [isWrong: unknown, problem: string])[]): void {
    for (const [isWrong, problem] of problems) if (isWrong) throw new UsageError(problem);
  }

  has(name: string): true | undefined {
    return this.#given(name).length > 0 || undefined;
  }

  /** The value of each use of the flag. */
  all(name: string): string[] {
    return this.#given(name).map(({ value }) => value as string);
  }

  text(name: string): string | undefined {
    return this.all(name).at(-1);
  }

  /** A value that holds one name, which may be spelled as in a list. */
  name(name: string): string | undefined {
    return this.text(name)?.replaceAll("\\,", ",");
  }

  /** Splits each value at commas, except at one that follows a backslash. */
  names(name: string): string[] | undefined {
    const split = (list: string): string[] => {
      const names = list.split(/(?<!\\),/).map((part) => part.replaceAll("\\,", ",").trim());
      if (names.includes("")) throw new UsageError(`--${name} has an empty name in ${quote(list)}`);
      return names;
    };
    return this.has(name) && this.all(name).flatMap(split);
  }

  oneOf<const Choice>(name: string, choices: readonly Choice[], value = this.text(name)): Choice | undefined {
    if (value === undefined || choices.includes(value as Choice)) return value as Choice | undefined;
    throw new UsageError(`--${name} must be ${alternatives(choices)}, not ${quote(value)}`);
  }

  wholeNumber(name: string, least: number = 0): number | undefined {
    const value = this.text(name);
    if (value === undefined) return undefined;
    if (/^\d+$/.test(value) && Number(value) >= least) return Number(value);
    throw new UsageError(`--${name} must be a whole number, ${least} or more, not ${quote(value)}`);
  }

  #given(name?: string): FlagToken[] {
    return this.tokens.filter(
      (token): token is FlagToken => token.kind === "option" && token.name === (name ?? token.name),
    );
  }
}

/** "a, b or c". */
export function alternatives(choices: readonly unknown[]): string {
  return `${choices.slice(0, -1).join(", ")} or ${choices.at(-1)}`;
}
