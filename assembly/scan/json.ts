// JSON records, one after another. A record includes the space before it and, on a line of its own, its line end.

import {
  BATCH_FULL,
  DEFERRED,
  EXHAUSTED,
  EXPECTED_ARRAY_END,
  EXPECTED_INPUT_END,
  EXPECTED_LINE_END,
  EXPECTED_SPACE,
  IN_ARRAY,
  KEYED,
  ONE_PER_LINE,
} from "./abi";
import { CLOSE_BRACKET, COMMA, CR, LF, OPEN_BRACE, OPEN_BRACKET, QUOTE, SPACE } from "./ascii";
import { finish, hasRoom, KINDS, setRecord, stop, stopAddress } from "./batch";
import { Column, firstValueColumn } from "./columns";
import { endOfKey, writeKey } from "./json-key";
import { isInRecord, root, Step } from "./json-path";
import { isLineEnd, pathsAreObscured, setSpansLines, skipRecord, skipSpace, skipValue } from "./json-value";
import { writeBytes } from "./key";

let framing: u32 = ONE_PER_LINE;
let arrayHasElements = false;
let arrayIsClosed = false;

// Each `frame` function below returns where the next one starts, or stops. If it
// passed a record, and not just space, it leaves the record's end here.
let recordEnd: usize = 0;

/** For IN_ARRAY, scanning starts after the opening bracket. */
export function setJson(newFraming: u32): void {
  framing = newFraming;
  setSpansLines(framing !== ONE_PER_LINE);
}

function frameLine(at: usize, end: usize, isLast: bool): usize {
  at = inline.always(skipSpace(at));
  if (at === end) return stop(EXHAUSTED, end);
  const isBlank = isLineEnd(load<u8>(at));
  if (!isBlank) {
    at = skipRecord(at);
    if (at === 0) return 0;
    at = inline.always(skipSpace(at));
  }
  const byte = <u32>load<u8>(at);
  if (byte === LF) {
    at++;
  } else if (byte === CR) {
    // An LF may yet follow.
    if (++at === end && !isLast) return stop(EXHAUSTED, end);
    at += <usize>(load<u8>(at) === LF);
  } else if (at !== end || !isLast) {
    return stop(EXPECTED_LINE_END, at);
  }
  if (!isBlank) recordEnd = at;
  return at;
}

/** Whether a value that starts with this byte shows by itself where it starts and ends. */
function isEnclosed(first: u32): bool {
  return first === OPEN_BRACE || first === OPEN_BRACKET || first === QUOTE;
}

function frameValue(at: usize, end: usize, isLast: bool): usize {
  at = skipSpace(at);
  if (at === end) return stop(EXHAUSTED, end);
  const isBare = !isEnclosed(load<u8>(at));
  at = skipRecord(at);
  // A number may yet go on.
  if (at === end && !isLast) return stop(EXHAUSTED, end);
  // Or else 007 would be three numbers, and 2024-01 two.
  if (isBare && at !== 0 && at !== end && skipSpace(at) === at && !isEnclosed(load<u8>(at))) {
    return stop(EXPECTED_SPACE, at);
  }
  recordEnd = at;
  return at;
}

function frameElement(at: usize, end: usize): usize {
  at = skipSpace(at);
  if (arrayIsClosed) return stop(at === end ? EXHAUSTED : EXPECTED_INPUT_END, at);
  if (arrayHasElements || load<u8>(at) !== CLOSE_BRACKET) {
    recordEnd = skipRecord(at);
    if (recordEnd === 0) return 0;
    at = skipSpace(recordEnd);
  }
  const byte = <u32>load<u8>(at);
  if (byte !== COMMA && byte !== CLOSE_BRACKET) return stop(EXPECTED_ARRAY_END, at);
  arrayHasElements = true;
  arrayIsClosed = byte === CLOSE_BRACKET;
  return at + 1;
}

/** Returns false if a value may lie where the steps cannot see. */
function writeValues(position: u32, end: usize): bool {
  let isSure = true;
  for (let next = firstValueColumn; next !== 0; ) {
    const column = changetype<Column>(next);
    next = column.next;
    let to = column.startOf(position);
    const literal = column.literal;
    if (literal === null) {
      while (<u32>load<u8>(end - 1) <= <u32>SPACE) end--;
      to = writeBytes(to, root.value, end - root.value);
    } else {
      const step = isInRecord(literal) ? literal : changetype<Step>(column.nested);
      if (isInRecord(step)) to = writeBytes(to, step.value, skipValue(step.value, null, 0) - step.value);
      isSure = !pathsAreObscured();
    }
    column.setEnd(position, to);
  }
  return isSure;
}

export function scanJson(at: usize, end: usize, isLast: bool, keys: usize): u32 {
  store<u8>(end, 0);
  stop(BATCH_FULL, at);
  let count: u32 = 0;
  let key = keys;
  while (hasRoom(count, key - keys)) {
    recordEnd = 0;
    let next: usize;
    if (framing === ONE_PER_LINE) next = inline.always(frameLine(at, end, isLast));
    else next = framing === IN_ARRAY ? frameElement(at, end) : frameValue(at, end, isLast);
    if (next === 0) {
      // Whatever was expected there may be in the text to come.
      if (stopAddress() === end && !isLast) stop(EXHAUSTED, end);
      break;
    }
    if (recordEnd !== 0) {
      let kind = inline.always(writeKey(key));
      if (firstValueColumn !== 0 && !writeValues(count, recordEnd)) kind = DEFERRED;
      if (kind === KEYED) key = endOfKey();
      store<u8>(count, kind, KINDS);
      inline.always(setRecord(count++, at, recordEnd, key - keys));
    }
    at = next;
  }
  return finish(count, at);
}
