import { describeType, describeValue } from "../keys/describe.js";
import { checkBoolean, checkFunction, checkOptions } from "../keys/options.js";
import { isMutable } from "./mutability.js";

/** How a field gets its value: from an argument that is required or optional, or never from the caller. */
export type Argument = "required" | "optional" | "none";

declare const TYPES: unique symbol;

/** What `field` and `initVar` return. Its type arguments are all that `dataclass` needs to infer a class's types. */
export interface Field<Value = unknown, Given extends Argument = Argument, Stored extends boolean = boolean> {
  readonly [TYPES]: { value: Value; argument: Given; stored: Stored };
}

export type ValueOf<Declared> = Declared extends Field<infer Value> ? Value : never;

/** The options of `field`. */
interface FieldOptions<Value> {
  /** The value when the argument is left out. Every instance shares it, so it must not be mutable. */
  default?: Value;
  /** Makes a fresh value when the argument is left out. */
  factory?: () => Value;
  /** With false, the constructor takes no argument for the field: it has its default, or `postInit` sets it. */
  init?: boolean;
  /** With false, `toString` and `console.log` leave the field out. */
  repr?: boolean;
  /** With false, equality and order ignore the field, and so by default does the hash. */
  compare?: boolean;
  /** Whether the hash covers the field. It follows `compare` unless you say otherwise. */
  hash?: boolean;
  /** Anything of your own, for `fields` to give back. */
  metadata?: Readonly<Record<PropertyKey, unknown>>;
  /** Turns the value into what equality, hash and order look at. The same value must give the same result. */
  key?: (value: Value) => unknown;
}

/** One field of a record, as `fields` describes it. */
export interface FieldDescriptor<Name extends string = string> {
  readonly name: Name;
  /** Present only if the field has a default. */
  readonly default?: unknown;
  readonly factory: (() => unknown) | undefined;
  readonly init: boolean;
  readonly repr: boolean;
  readonly compare: boolean;
  readonly hash: boolean;
  readonly metadata: Readonly<Record<PropertyKey, unknown>>;
  readonly key: ((value: never) => unknown) | undefined;
}

/** A field or an init-only variable, before it has a name. */
export class Declaration {
  readonly options: FieldOptions<never>;
  readonly stored: boolean;

  constructor(options: object | undefined, stored: boolean) {
    this.options = { ...options };
    this.stored = stored;
  }
}

const OPTION_NAMES = ["default", "factory", "init", "repr", "compare", "hash", "metadata", "key"];

/** Declares a field that the constructor takes no argument for. */
export function field<Value>(options: FieldOptions<Value> & { init: false }): Field<Value, "none", true>;
/** Declares a field whose argument may be left out. */
export function field<Value>(
  options: FieldOptions<Value> & ({ default: Value; factory?: never } | { factory: () => Value; default?: never }),
): Field<Value, "optional", true>;
/**
 * Declares a field of a {@link dataclass}.
 *
 * @example
 * dataclass({ id: field<number>(), tags: field<string[]>({ factory: () => [] }) });
 */
export function field<Value>(
  options?: FieldOptions<Value> & { default?: never; factory?: never },
): Field<Value, "required", true>;
export function field(options?: FieldOptions<unknown>): Field | Declaration {
  checkOptions("field", options, OPTION_NAMES);
  const { factory, key, metadata } = options ?? {};
  for (const name of ["init", "repr", "compare", "hash"] as const) checkBoolean(`field: \`${name}\``, options?.[name]);
  if (factory !== undefined) checkFunction("field: `factory`", factory);
  if (key !== undefined) checkFunction("field: `key`", key);
  if (metadata !== undefined && (typeof metadata !== "object" || metadata === null)) {
    throw new TypeError(`field: \`metadata\` must be an object, not ${describeValue(metadata)}`);
  }
  if (factory !== undefined && hasDefault(options)) {
    throw new TypeError("field cannot have both `default` and `factory`; keep one");
  }
  if (isMutable(options?.default)) {
    throw new TypeError(
      `field: a mutable default (${describeType(options?.default)}) would be shared by every instance; ` +
        "make one for each with `factory`",
    );
  }
  return new Declaration(options, true);
}

/** Declares an init-only variable whose argument may be left out. */
export function initVar<Value>(options: { default: Value }): Field<Value, "optional", false>;
/**
 * Declares a constructor argument that is passed to the method `postInit` and not stored.
 *
 * @example
 * class Login extends dataclass({ digest: field<string>({ init: false }), password: initVar<string>() }) {
 *   postInit({ password }: { password: string }) { this.digest = sha256(password); }
 * }
 */
export function initVar<Value>(options?: Record<string, never>): Field<Value, "required", false>;
export function initVar(options?: { default?: unknown }): Field | Declaration {
  checkOptions("initVar", options, ["default"]);
  return new Declaration(options, false);
}

/** `undefined` can be a default too. */
export function hasDefault(options: object | undefined): boolean {
  return options !== undefined && "default" in options;
}

export function describeField(name: string, options: FieldOptions<never> | { default: unknown }): FieldDescriptor {
  const {
    factory,
    init = true,
    repr = true,
    compare = true,
    hash = compare,
    metadata,
    key,
  } = options as FieldOptions<never>;
  return Object.freeze({
    name,
    ...(hasDefault(options) && { default: options.default }),
    factory,
    init,
    repr,
    compare,
    hash,
    metadata: Object.freeze({ ...metadata }),
    key,
  });
}

const METHOD_NAMES = ["equals", "hashCode", "compareTo", "postInit"];

export function checkFieldName(caller: string, name: string): void {
  const refusal = `${caller} cannot have a field named ${JSON.stringify(name)}`;
  if (name in Object.prototype || METHOD_NAMES.includes(name)) {
    throw new TypeError(`${refusal}, which would hide a member that records rely on; rename it`);
  }
  if (/^(?:0|[1-9]\d*)$/.test(name)) {
    throw new TypeError(`${refusal}, because JavaScript puts numbered properties out of order; rename it`);
  }
}
