// Writing keys as key-format.ts spells them. Each function takes the address to write at and returns the next.

import { BINARY_UINT8, TEXT_END, TYPE_BINARY, TYPE_END } from "../key-format";
import { ARRAY, BARE } from "./abi";
import { KEY_ENDS } from "./batch";
import { Column } from "./columns";
import { VECTOR_BYTES } from "./masks";

let form: u32 = BARE;

export const KEY = new Column();

/** The prefix is a type byte and, for an object, its shape. */
export function setKeyForm(newForm: u32, prefix: usize, length: usize): void {
  form = newForm;
  KEY.ends = KEY_ENDS;
  KEY.prefix = prefix;
  KEY.prefixLength = length;
  KEY.closing = form === ARRAY ? 1 : form === BARE ? -1 : 0;
}

/** Copies whole vectors, so it reads and writes up to one past the end. */
export function writeBytes(to: usize, from: usize, length: usize): usize {
  let done: usize = 0;
  do {
    v128.store(to + done, v128.load(from + done));
    done += VECTOR_BYTES;
  } while (done < length);
  return to + length;
}

export function writeType(to: usize, type: u32): usize {
  store<u8>(to, type);
  return to + 1;
}

export function isBare(): bool {
  return form === BARE;
}

export function openKey(to: usize): usize {
  const prefix = KEY.prefix;
  const length = KEY.prefixLength;
  return inline.always(writeBytes(to, prefix, length));
}

export function closeKey(to: usize): usize {
  return writeType(to, TYPE_END) - <usize>(form !== ARRAY);
}

/** A string that is the whole key has no terminator. */
export function closeText(to: usize): usize {
  return writeType(to, TEXT_END) - <usize>(form === BARE);
}

export function writeBinary(to: usize, from: usize, length: usize): usize {
  to = writeType(writeType(to, TYPE_BINARY), BINARY_UINT8);
  store<u32>(to, <u32>length);
  return writeBytes(to + sizeof<u32>(), from, length);
}
