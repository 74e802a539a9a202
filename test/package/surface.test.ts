// Whatever is public stays for good. So nothing here may go, and nothing may come by accident.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as keywise from "keywise";
import { RedisCounter, RedisSet } from "keywise/redis";
import { expect, test } from "vitest";
import { ROOT } from "../support/child.js";

const { Counter, HashMap, HashSet, columns, dataclass, field, frozenset, namedtuple } = keywise;
const sorted = (names) => (typeof names === "string" ? names.split(/\s+/) : names).filter(Boolean).sort();
const membersOf = (object) =>
  sorted(Object.getOwnPropertyNames(object).filter((name) => !/^(constructor|prototype|name)$/.test(name)));
const ON_ALL = "clear clone delete entries equals forEach getKey has hasEach keys mutatedKeys size stats toJSON values";
const ALGEBRA = "intersection isSubsetOf isSupersetOf union";

test.each([
  [HashMap, "length groupBy", `${ON_ALL} get getEach getOrInsert getOrInsertComputed set setAll update`],
  [
    HashSet,
    "length",
    `${ON_ALL} ${ALGEBRA} add addAll deleteAll difference insert intern isDisjointFrom retainAll symmetricDifference`,
  ],
  [
    Counter,
    "length fromEntries",
    `${ON_ALL} ${ALGEBRA} add addAll elements get minus mostCommon negated plus positive set subtractAll total`,
  ],
])("the members of %o", (Class, statics, methods) => {
  expect(membersOf(Class)).toEqual(sorted(statics));
  expect(membersOf(Class.prototype)).toEqual(sorted(methods));
  expect(Object.getPrototypeOf(Class.prototype)).toBe(Object.prototype);
  // The one symbol is what lets `assert.deepStrictEqual` see the contents.
  expect(Reflect.ownKeys(new Class()).map(String)).toEqual(["Symbol(contents)"]);
});

test.each([
  [RedisSet, "clear deleteAll hasEach size unique"],
  [RedisCounter, "addAll clear get getEach mostCommon size toCounter total"],
])("the members of %o", (Class, methods) => {
  expect(membersOf(Class)).toEqual(["length"]);
  expect(membersOf(Class.prototype)).toEqual(sorted(methods));
  expect(Object.getOwnPropertySymbols(Class.prototype)).toEqual([Symbol.asyncIterator]);
  expect(Object.getPrototypeOf(Class.prototype)).toBe(Object.prototype);
});

test.each([
  ["a frozenset", frozenset(), "hashCode"],
  ["an iterator", new HashSet().keys(), "next"],
  ["columns", columns([]), "length"],
  ["a SeenSet", new keywise.SeenSet(), "clear delete evicted has insert size unique"],
  [
    "a dataclass",
    new (dataclass({ x: field() }, { frozen: true, order: true }))({ x: 1 }),
    "compareTo equals hashCode toString",
  ],
  ["a named tuple", new (namedtuple("Edge", ["left"]))(1), "equals hashCode left toString"],
])("the members of %s", (_name, instance, members) => {
  expect(membersOf(Object.getPrototypeOf(instance))).toEqual(sorted(members));
});

test.each([
  [
    ".",
    `CapacityError Counter HashMap HashSet NotImplemented SeenSet UnhashableError aggregate asArray asObject columns compare countBy
    dataclass diff duplicated equals factorize field fields frozenset hash initVar isDataclass isHashable namedtuple replace
    unique By CollectionOptions CollectionStats Columns Dataclass DataclassConstructor Factorized Field FieldDescriptor
    FrozenSet Keep NamedTuple NamedTupleConstructor UniqueOptions`,
  ],
  ["./stream", "aggregateStream countStream uniqueStream CountStreamOptions StreamOptions UniqueStreamOptions"],
  ["./snapshot", "SnapshotError deserialize deserializeStream serialize serializeStream DeserializeOptions"],
  ["./redis", "RedisCounter RedisSet RedisClient RedisCounterOptions RedisSetOptions RedisWriteOptions"],
])("the values and types that %s declares", (entry, names) => {
  const { exports } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const declarations = readFileSync(join(ROOT, exports[entry].types), "utf8");
  const lists = Array.from(declarations.matchAll(/^export (?:type )?\{(.*?)\}/gms), ([, list]) => list);
  expect(lists.length).toBe(declarations.match(/^export /gm).length);
  expect(sorted(lists.join(" ").replace(/\btype |,/g, " "))).toEqual(sorted(names));
  expect(Object.keys(exports)).toEqual([".", "./stream", "./snapshot", "./redis", "./package.json"]);
});
