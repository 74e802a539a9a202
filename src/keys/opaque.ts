// A busy class with its own `equals` and `hashCode` gets code of its own, in which the engine can inline both.

import { AS_CODE } from "../../assembly/abi.js";
import { COMPILE_AFTER_USES } from "../engine/tuning.js";
import type { Candidate } from "./classify.js";
import { compile } from "./compile.js";
import { currentKey, type EncodedKey } from "./encoded-key.js";
import { askEquals, isOwnMethod, toCode } from "./protocol.js";
import type { Specialist } from "./specialist.js";

const specialists = /* @__PURE__ */ new WeakMap<object, Specialist | undefined>();
let uses = 0;

export function opaqueKey(code: number): EncodedKey {
  return currentKey().setIntegers(AS_CODE, code, 0);
}

/** For an object of the kind OPAQUE. Every so many uses, the class at hand gets one. */
export function opaqueSpecialist(object: Candidate): Specialist | undefined {
  const maker = object.constructor;
  const known = specialists.get(maker);
  if (known !== undefined || ++uses % COMPILE_AFTER_USES !== 0) return known;
  const { equals, hashCode } = object;
  if (typeof maker !== "function" || maker.prototype?.equals !== equals || !isOwnMethod(equals)) return undefined;
  const compiled = compile<Specialist>(
    { maker, equals, hashCode, opaqueKey, toCode, askEquals },
    `const fits = (value) => typeof value === "object" && value !== null &&
      value.constructor === maker && value.equals === equals && value.hashCode === hashCode;
    return {
      encode(value) { if (fits(value)) return opaqueKey(toCode(value.hashCode(), value)); },
      find(store, item) {
        return fits(item) ? store.findOpaque(toCode(item.hashCode(), item), item) : store.findAny(item);
      },
      write(store, item, value) {
        if (fits(item)) store.writeOpaque(toCode(item.hashCode(), item), item, value);
        else store.writeAny(item, value);
      },
      equals(stored, sought) {
        if (stored === sought) return true;
        if (fits(stored) && fits(sought)) {
          const answer = stored.equals(sought);
          return answer === true || (answer === null ? askEquals(sought, stored) ?? false : !!answer);
        }
      },
    };`,
  );
  specialists.set(maker, compiled);
  return compiled;
}
