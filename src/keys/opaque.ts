// The instances of a class with its own `equals` and `hashCode` have a form too, whose one field is the hash code.

import { TYPE_OPAQUE } from "../../assembly/key-format.js";
import { putTyped } from "../engine/numbers.js";
import { type Candidate, OPAQUE } from "./classify.js";
import { type EncodedKey, OPAQUE_KEY, takeKey } from "./encoded-key.js";
import { Form } from "./form.js";
import { NO_OBJECT } from "./guards.js";
import { isOwnMethod, ownCode, toCode } from "./protocol.js";
import { DEFAULT_RULES } from "./rules.js";

const forms = /* @__PURE__ */ new WeakMap<object, Form>();

export function opaqueKey(value: unknown, code: number): EncodedKey {
  const key = takeKey(value, DEFAULT_RULES);
  key.writeTyped(TYPE_OPAQUE, code, 4);
  key.kind = OPAQUE_KEY;
  return key;
}

/** For an object of the kind OPAQUE. It has a form if its class gives it an `equals` that the user wrote. */
export function opaqueForm(object: Candidate): Form | undefined {
  const maker = object.constructor;
  const known = forms.get(maker);
  if (known !== undefined) return known;
  const { equals, hashCode } = object;
  if (typeof maker !== "function" || maker.prototype?.equals !== equals || !isOwnMethod(equals)) return undefined;
  const form = new Form({
    header: Uint8Array.of(TYPE_OPAQUE),
    steps: ["hashCode()"],
    readers: [(instance: Candidate) => ownCode(instance, OPAQUE)],
    kind: OPAQUE_KEY,
    encodeValues: (instance, [code]) => opaqueKey(instance, code as number),
    source: {
      guard: `if (${NO_OBJECT} || object.constructor !== maker) break unfit;
        if (object.equals !== equals || object.hashCode !== hashCode) break unfit;`,
      read: "const v0 = toCode(object.hashCode(), object);",
      isFlat: "true",
      write: `at = putTyped(view, at, ${TYPE_OPAQUE}, v0, 4);`,
      scope: { maker, equals, hashCode, toCode, putTyped },
    },
  });
  forms.set(maker, form);
  return form;
}
