import { Counter, dataclass, field, frozenset, HashMap, HashSet, namedtuple } from "keywise";

class Point extends dataclass({ x: field() }, { frozen: true }) {}
class Link extends dataclass({ x: field(), next: field({ default: null }) }) {}
class Login extends dataclass({ x: field(), password: field({ default: "", repr: false }) }) {}
class Bare extends dataclass({ x: field() }, { repr: false }) {}
class Tags extends HashSet {}
const Edge = namedtuple("Edge", ["left", "right"]);
/** More than a one-line message shows, and enough for a table. */
const FILLER = Array.from({ length: 12 }, (_, i) => `key ${i}`);

function changed(value, change) {
  change(value);
  return value;
}

/** Each makes a value that holds `n`. */
export const RECORDS = {
  "a frozen dataclass": (n) => new Point({ x: n }),
  "a dataclass": (n) => new Link({ x: n }),
  "a dataclass with a hidden field": (n) => new Login({ x: n }),
  "a dataclass with no repr": (n) => new Bare({ x: n }),
  "nested dataclasses": (n) => [new Point({ x: new Point({ x: n }) })],
  "a named tuple": (n) => new Edge(0, n),
  "a dataclass in a named tuple": (n) => [new Edge(new Point({ x: n }), 0)],
  "a named tuple, spread": (n) => [...new Edge(0, n)],
  "a dataclass that holds itself": (n) => changed(new Link({ x: n }), (link) => Object.assign(link, { next: link })),
};

/** Each makes a value that holds the numbers, which it adds in the order given. */
export const COLLECTIONS = {
  "a HashSet": (...numbers) => new HashSet(numbers),
  "a subclass": (...numbers) => new Tags(numbers),
  "a frozenset": (...numbers) => frozenset(numbers),
  "a HashSet with `by`": (...numbers) =>
    new HashSet(
      numbers.map((n) => ({ id: n === 1, n })),
      { by: "id" },
    ),
  "a HashMap's keys": (...numbers) => new HashMap(numbers.map((n) => [[n], 0])),
  "a HashMap's values": (...numbers) => new HashMap(numbers.map((n) => [n === 1, { n }])),
  "a Counter's keys": (...numbers) => new Counter(numbers.map((n) => ({ n }))),
  "a Counter's counts": (...numbers) => Counter.fromEntries(numbers.map((n) => [n === 1, n])),
  "a longer HashSet": (...numbers) => new HashSet([...FILLER, ...numbers]),
  "a longer HashMap": (...numbers) => new HashMap([...FILLER, ...numbers].map((n) => [n, 0])),
  "a longer Counter": (...numbers) => new Counter([...FILLER, ...numbers]),
  "dataclasses in a collection": (...numbers) => new HashSet(numbers.map((n) => new Point({ x: n }))),
  "a named tuple in a collection": (...numbers) => new HashSet(numbers.map((n) => new Edge(n, 0))),
  "a collection in a record": (...numbers) => new Point({ x: frozenset(numbers) }),
  "a collection beside another difference": (...numbers) => ({
    tags: [new HashSet(numbers)],
    other: Math.max(...numbers) % 7,
  }),
  "nested collections": (...numbers) => new HashMap([[frozenset(numbers), new Counter(numbers)]]),
  "a map that holds itself": (...numbers) =>
    changed(new HashMap(numbers.map((n) => [n, 0])), (map) => map.set("self", map)),
};

/** Each with two numbers that no other has, so that its diff can be found in the runner's report. */
export const DIFFERENCES = Object.entries({ ...RECORDS, ...COLLECTIONS })
  .flatMap(([name, make]) => ["toEqual", "toStrictEqual"].map((matcher) => ({ name, make, matcher })))
  .map((difference, i) => ({ ...difference, actual: 71_000 + i, expected: 72_000 + i }));
