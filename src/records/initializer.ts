// What a dataclass's constructor does: check the arguments, fill the fields, call `postInit`, freeze.

import { COMPILE_AFTER_USES } from "../engine/tuning.js";
import { compile, MAX_COMPILED_FIELDS } from "../keys/compile.js";
import { describeValue } from "../keys/describe.js";
import type { Fields } from "../keys/rules.js";
import { hasDefault } from "./field.js";
import { type DataclassSchema, type Member, nameOf } from "./schema.js";

/** Marks the arguments that `replace` passes, where `undefined` is a value to keep and no call for the default. */
export const VERBATIM: unique symbol = Symbol("keywise.verbatim");

type Initialize = (record: Fields, given: Fields) => void;

/** Initializes the instances of one class. */
export class Initializer {
  run: Initialize;
  readonly #prototype: object;
  readonly #members: readonly Member[];
  readonly #parameters: ReadonlySet<string>;
  readonly #hasPostInit: boolean;
  readonly #lock: "freeze" | "seal" | undefined;

  constructor(prototype: object, { members, frozen, slots }: DataclassSchema) {
    this.#prototype = prototype;
    this.#members = members;
    this.#parameters = new Set(members.filter(({ init }) => init).map(({ name }) => name));
    this.#hasPostInit = "postInit" in prototype;
    this.#lock = frozen ? "freeze" : slots ? "seal" : undefined;
    let uses = 0;
    this.run = (record, given) => {
      if (++uses === COMPILE_AFTER_USES) this.run = this.#compile() ?? this.run;
      this.#interpret(record, given);
    };
  }

  #interpret(record: Fields, given: Fields): void {
    if (typeof given !== "object" || given === null) throw this.notAnObject(given);
    for (const name in given) if (!this.#parameters.has(name)) throw this.unknownArgument(name, given);
    const variables: Fields = {};
    for (const member of this.#members) {
      const value = member.init ? given[member.name] : undefined;
      (member.stored ? record : variables)[member.name] = value === undefined ? this.fallback(member, given) : value;
    }
    if (this.#hasPostInit) (record.postInit as (variables: Fields) => void)(variables);
    if (this.#lock === "freeze") Object.freeze(record);
    else if (this.#lock === "seal") Object.seal(record);
  }

  /** `#interpret` unrolled, so that each read and write sees one name and one class. */
  #compile(): Initialize | undefined {
    const members = this.#members;
    if (members.length > MAX_COMPILED_FIELDS) return undefined;
    const each = (line: (member: Member, i: number) => string): string => members.map(line).join("");
    const fill = ({ init, stored }: Member, i: number): string => `
      value = ${init ? `given[name${i}]` : "undefined"};
      ${stored ? "record" : "variables"}[name${i}] = value === undefined ? self.fallback(members[${i}], given) : value;`;
    const body = `
      ${each((_, i) => `const name${i} = members[${i}].name;`)}
      return function initialize(record, given) {
        if (typeof given !== "object" || given === null) throw self.notAnObject(given);
        for (const name in given) {
          if (${each(({ init }, i) => (init ? `name !== name${i} && ` : ""))} true) throw self.unknownArgument(name, given);
        }
        const variables = {};
        let value;
        ${each(fill)}
        ${this.#hasPostInit ? "record.postInit(variables);" : ""}
        ${this.#lock === undefined ? "" : `Object.${this.#lock}(record);`}
      };`;
    return compile({ self: this, members }, body);
  }

  /** The value of a member for which `given` holds nothing, or `undefined`. */
  fallback(member: Member, given: object): unknown {
    const { name, init, factory } = member;
    if (VERBATIM in given && name in given) return undefined;
    if (factory !== undefined) return factory();
    if (hasDefault(member) || !init || name in given) return member.default;
    throw this.#missingArguments(given);
  }

  #missingArguments(given: object): TypeError {
    const missing = this.#members
      .filter((member) => member.init && member.factory === undefined && !hasDefault(member) && !(member.name in given))
      .map(({ name }) => JSON.stringify(name));
    const what = missing.length === 1 ? "the argument" : "the arguments";
    return new TypeError(`${nameOf(this.#prototype)} is missing ${what} ${missing.join(", ")}`);
  }

  unknownArgument(name: string, given: object): TypeError {
    if (Array.isArray(given)) return this.notAnObject(given);
    const hint = this.#members.some((member) => member.name === name)
      ? "that field has `init: false`"
      : `arguments: ${[...this.#parameters].join(", ") || "none"}`;
    return new TypeError(`${nameOf(this.#prototype)} got the unknown argument ${JSON.stringify(name)} (${hint})`);
  }

  notAnObject(given: unknown): TypeError {
    const name = nameOf(this.#prototype);
    const usage = `new ${name}({ ${[...this.#parameters].join(", ")} })`;
    return new TypeError(`${name} takes its arguments by name, as in ${usage}, not ${describeValue(given)}`);
  }
}
