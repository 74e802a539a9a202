// What the compiler infers from a call of `namedtuple`. Nothing here exists at run time.

import type { Equatable, Expand, Hashable } from "./dataclass-types.js";

type Names = readonly string[];
type List = readonly unknown[];

declare const NAMED: unique symbol;

declare class Named<FieldNames, Values> {
  [NAMED](): [FieldNames, Values];
}

export type AnyNamedTuple<FieldNames = Names, Values = List> = { [NAMED](): [FieldNames, Values] };

type Position<Tuple> = Extract<keyof Tuple, `${number}`>;

export type ByName<FieldNames, Values> = {
  -readonly [At in Position<FieldNames> as FieldNames[At] & string]: Values[At & keyof Values];
};

/** An instance of a named tuple: a read-only array of `Values`, each also readable by its name. */
export type NamedTuple<FieldNames extends Names, Values extends List> = Readonly<Values> &
  Expand<Readonly<ByName<FieldNames, Values>>> &
  Equatable &
  Hashable &
  Named<FieldNames, Values>;

/** One `unknown` for each name, the last ones optional if they have defaults. */
type Slots<FieldNames extends List, Defaults extends List, Optional extends List = []> = [
  FieldNames,
  Defaults,
] extends [readonly [...infer Earlier, unknown], readonly [unknown, ...infer Others]]
  ? Slots<Earlier, Others, [unknown?, ...Optional]>
  : [...Unknowns<FieldNames>, ...Optional];

type Unknowns<Tuple extends List> = { -readonly [At in keyof Tuple]: unknown };

/** The defaults at their positions, after one `never` for each field that has none. */
type Aligned<FieldNames extends List, Defaults extends List> = FieldNames extends readonly [
  ...Unknowns<Defaults>,
  unknown,
  ...List,
]
  ? Aligned<FieldNames, [never, ...Defaults]>
  : Defaults;

type Filled<FieldNames extends List, Given, Defaults> = {
  -readonly [At in keyof FieldNames]: At extends keyof Defaults
    ? OrDefault<At extends keyof Given ? Given[At] : undefined, Defaults[At]>
    : unknown;
};

type OrDefault<Given, Default> = [Default] extends [never]
  ? Given
  : undefined extends Given
    ? Exclude<Given, undefined> | Default
    : Given;

/**
 * The class that `namedtuple` returns. Each `new` infers the types of the values. To fix them instead, give them as
 * a type argument: `class Edge extends namedtuple("Edge", ["left", "right"])<[number, number]> {}`.
 */
export interface NamedTupleConstructor<FieldNames extends Names, Defaults extends List = []> {
  new <Given extends Slots<FieldNames, Defaults> = Slots<FieldNames, Defaults>>(
    ...values: Given
  ): NamedTuple<FieldNames, Filled<FieldNames, Given, Aligned<FieldNames, Defaults>>>;
  readonly prototype: NamedTuple<FieldNames, Unknowns<FieldNames>>;
}
