// What the compiler infers from a call of `dataclass`. Nothing here exists at run time.

import type { Argument, Field, ValueOf } from "./field.js";

export type Declarations = Readonly<Record<string, Field>>;

/** The options of `dataclass`. */
export interface DataclassOptions {
  /** Generate `equals`, which compares the fields. True by default; with false, instances compare by identity. */
  readonly eq?: boolean | undefined;
  /** Generate `compareTo`, which orders by the fields in turn. */
  readonly order?: boolean | undefined;
  /** Freeze each instance. With `eq`, this generates `hashCode` and so makes the class a key. */
  readonly frozen?: boolean | undefined;
  /** Generate `hashCode` although the fields can change. */
  readonly unsafeHash?: boolean | undefined;
  /** Generate `toString`. True by default. */
  readonly repr?: boolean | undefined;
  /** Seal each instance, so that assigning to a misspelt field throws. */
  readonly slots?: boolean | undefined;
  /** A dataclass to inherit from. Its fields come first. */
  readonly base?: (abstract new (...given: never) => AnyDataclass) | undefined;
  /** The name to print, for a class that has none or that a minifier will rename. */
  readonly name?: string | undefined;
}

/** Inferring the options' type would otherwise let a misspelt one through. */
export type OnlyKnown<Options> = { [Name in Exclude<keyof Options, keyof DataclassOptions>]: never };

declare const DECLARED: unique symbol;

// Classes and not interfaces, because the compiler knows that spreading an instance leaves a class's methods behind.

declare class Declares<Members> {
  /** A method, so that a base's and a subclass's become overloads, of which inference takes the last. */
  [DECLARED](): Members;
  /** Define this to check or derive fields. It runs before freezing, and gets the init-only variables. */
  postInit?(variables: Expand<Values<Members, Argument, false>>): void;
}

export declare class Equatable {
  // The compiler ignores the type parameters of overloads when it checks an override. So callers get a boolean,
  // and yet a subclass's own `equals` may return NotImplemented.
  /** Whether `other` is an equal record. */
  equals<Answer extends boolean | null = boolean>(other: this): NoInfer<Answer>;
  /** Whether `other` is an equal record. */
  equals<Answer extends boolean | null = boolean>(other: unknown): NoInfer<Answer>;
}

export declare class Hashable {
  /** The same as `hash(this)`. */
  hashCode(): number;
}

declare class Ordered {
  /** Orders by the fields in turn: -1, 0 or 1. */
  compareTo(other: this): number;
  /** Returns NotImplemented for anything but an instance of the very same class. */
  compareTo(other: unknown): number | null;
}

export type AnyDataclass<Members = unknown> = { [DECLARED](): Members };
export type MembersOf<Instance> = Instance extends AnyDataclass<infer Members> ? Members : Record<never, never>;

/** Makes an editor show the properties, and not the types that they were computed from. */
export type Expand<Type> = { [Name in keyof Type]: Type[Name] } & {};

export type Values<Members, Given extends Argument, Stored extends boolean = boolean> = {
  -readonly [Name in keyof Members as Members[Name] extends Field<unknown, Given, Stored> ? Name : never]: ValueOf<
    Members[Name]
  >;
};

export type StoredValues<Members> = Values<Members, Argument, true>;

type Omissible<Type> = { [Name in keyof Type]?: Type[Name] | undefined };
type Arguments<Members> = Expand<Values<Members, "required"> & Omissible<Values<Members, "optional">>>;

type BaseInstance<Options> = Options extends { base: abstract new (...given: never) => infer Instance }
  ? Instance
  : unknown;
type BaseStatics<Options> = Options extends { base: infer Base } ? Omit<Base, "prototype"> : unknown;
type AllMembers<Own, Options> = Expand<Omit<MembersOf<BaseInstance<Options>>, keyof Own> & Own>;

type Methods<Options> = (Options extends { eq: false } ? unknown : Equatable) &
  (Options extends { order: true } ? Ordered : unknown) &
  (Options extends { unsafeHash: true }
    ? Equatable & Hashable
    : Options extends { eq: false }
      ? unknown
      : Options extends { frozen: true }
        ? Hashable
        : unknown);

/** An instance of `dataclass(fields, options)`, given the types of those two arguments. */
export type Dataclass<Own, Options> = BaseInstance<Options> &
  Expand<Options extends { frozen: true } ? Readonly<StoredValues<Own>> : StoredValues<Own>> &
  Methods<Options> &
  Declares<AllMembers<Own, Options>>;

type ParametersFor<Given> = keyof Given extends never
  ? [fields?: Record<string, never>]
  : Record<never, never> extends Given
    ? [fields?: Given]
    : [fields: Given];

/** The class that `dataclass(fields, options)` returns, given the types of those two arguments. */
export type DataclassConstructor<Own, Options> = BaseStatics<Options> & {
  new (...fields: ParametersFor<Arguments<AllMembers<Own, Options>>>): Dataclass<Own, Options>;
  readonly prototype: Dataclass<Own, Options>;
};
