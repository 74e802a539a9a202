// The `instances` option: what stands for an object that would otherwise compare by identity, or be refused for its
// `equals`. Reading it runs user code.

import { isBuiltInPrototype, passes } from "./classify.js";
import type { Form } from "./form.js";
import type { Layout } from "./shapes.js";

/** On a frozenset's prototype. */
export const HAS_MEMBERS: unique symbol = Symbol("keywise.hasMembers");

/** Stands for an instance's own enumerable fields. */
export const FIELDS: unique symbol = Symbol("keywise.fields");

/** Why an instance has no value. The encoder adds the type and the path. */
export class Refusal {
  readonly reason: string;

  constructor(reason: string) {
    this.reason = `${reason}; say what to compare with a function, as in \`instances: (object) => object.id\``;
  }
}

export const NOTHING_TO_READ: Refusal = /* @__PURE__ */ new Refusal("has no `toJSON` and no own fields to compare");

/** What is known of all the instances with one prototype. */
export interface InstanceClass {
  readonly prototype: object | null;
  /** Stands for the class in a key. */
  readonly number: number;
  /** For one of WRAPPERS or a subclass: the method that gives its text or primitive. */
  readonly primitiveOf: (() => unknown) | undefined;
  /** Whether it is that built-in class itself. */
  readonly isWrapper: boolean;
  readonly isError: boolean;
  /** What in the source of its classes shows private fields, if anything does. */
  readonly privateSign: string | undefined;
  /** The encoder's, for each order of fields. */
  readonly forms: WeakMap<Layout, Form>;
}

/** The built-in classes whose instances hold a text or a primitive. */
const WRAPPERS = ["Number", "String", "Boolean", "BigInt", "Symbol", "RegExp", "URLSearchParams"] as const;

const classes = /* @__PURE__ */ new WeakMap<object, InstanceClass>();
let lastNumber = 0;

export function classOf(instance: object): InstanceClass {
  const prototype: object | null = Object.getPrototypeOf(instance);
  // Any object will do to file the null prototype under.
  let known = classes.get(prototype ?? classes);
  if (known === undefined) {
    const owners: object[] = [];
    for (let owner = prototype; owner !== null; owner = Object.getPrototypeOf(owner)) owners.push(owner);
    const wrapper = WRAPPERS.find((name) => owners.some((owner) => isBuiltInPrototype(owner, name)));
    known = {
      prototype,
      number: ++lastNumber,
      primitiveOf: wrapper && primitiveReader(wrapper),
      isWrapper: wrapper !== undefined && isBuiltInPrototype(prototype, wrapper),
      isError: instance instanceof Error || Object.prototype.toString.call(instance) === "[object Error]",
      privateSign: owners.map(signOfPrivateFields).find(Boolean),
      forms: new WeakMap(),
    };
    classes.set(prototype ?? classes, known);
  }
  return known;
}

function primitiveReader(wrapper: (typeof WRAPPERS)[number]): () => unknown {
  if (wrapper === "RegExp") return regExpText;
  return globalThis[wrapper].prototype[wrapper === "URLSearchParams" ? "toString" : "valueOf"];
}

function regExpText(this: unknown): string {
  // The getter of `source` throws on anything but a regular expression.
  return `${Reflect.get(RegExp.prototype, "source", this)}/${(this as RegExp).flags}`;
}

/** Under "value": what stands for the instance, or FIELDS, or a Refusal. */
export function contentOf(instance: { toJSON?: unknown }, known: InstanceClass): unknown {
  if (known.isError) return new Refusal("keeps its message and its stack out of its fields");
  const { primitiveOf } = known;
  if (primitiveOf !== undefined && !passes(primitiveOf, instance)) return new Refusal("only looks like one");
  if (known.isWrapper) return primitiveOf?.call(instance);
  const { toJSON } = instance;
  const json = typeof toJSON === "function" ? toJSON.call(instance) : instance;
  if (json === undefined) return new Refusal("has a `toJSON` that gives nothing to compare");
  if (json !== instance) return json;
  if (known.privateSign !== undefined) {
    return new Refusal(`has private fields and no \`toJSON\`; so it seems from \`${known.privateSign}\` in its class`);
  }
  return primitiveOf === undefined ? FIELDS : [primitiveOf.call(instance), { ...instance }];
}

/** Comments, strings, templates and regular expressions. */
const NOT_CODE =
  /\/\/.*|\/\*[\s\S]*?\*\/|(["'`])(?:\\[\s\S]|(?!\1)[^\\])*\1|(?<=(?:[(,=:[!&|?;{>]|return)\s*)\/(?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\[\n])+\//g;
/** A private name that is not a use, a static member, a method or a brand check. */
const PRIVATE_FIELD = /(?<!(?:\.|\bstatic)\s*)#[\p{ID_Continue}$]+(?![\p{ID_Continue}$]|\s*\(|\s+in\b)/u;
/** What compilers put in their place, and a WeakMap used for the same end. */
const COMPILED_PRIVATE_FIELD = /[cC]lassPrivateField|__private(Add|Set)|\.set\(this\s*,/;

function signOfPrivateFields(prototype: object): string | undefined {
  const code = codeOfClass(prototype);
  return (PRIVATE_FIELD.exec(code) ?? COMPILED_PRIVATE_FIELD.exec(code))?.[0];
}

/** Only a class's source shows its private members. This is that source with nothing but the code left. */
export function codeOfClass(prototype: object): string {
  const maker: unknown = Object.getOwnPropertyDescriptor(prototype, "constructor")?.value;
  return typeof maker === "function" ? Function.prototype.toString.call(maker).replace(NOT_CODE, " ") : "";
}
