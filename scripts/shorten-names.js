// A user's minifier cannot shorten the names of properties, nor anything in generated code, and those of the store are
// a good part of a small bundle. So the build shortens these, wherever they stand as a whole word.
//
// A name belongs here only if it is in no message, public type, stored format, WebAssembly module or runtime API.
// One that is missing, or is no longer used, does no harm.

export const INTERNAL_NAMES = `
  adapt addsKeys addToCount amounts answerer appendKey appendList beforeRead beginBatch buckets bufferForWrite builder
  built bytesAt catchUp checkLength compiled contentVersion copying countOf eachEntry encodeSoon encodeTexts
  encodeValues endPart equalsSource failed fileValue findKey findOpaque finishPending firstOffset firstOrdinal
  firstPart flushed flushes forecast forgetSoon frontier guard hashes hashSource hasRetained hasRoom
  hasValues heap holdsOpaque holes insertKey integerOf isCopyable isEdited isFlat isFull
  isNumbered isOpaque isWrapper itemsAreKeys keyAt keyEnd keying keyInList keyOf lacksSpareFor lastEntry lastVersion
  layout lengthOffset listed lookUp makeRoomFor needsExamining nextOrdinal opaqueKey opaqueKeyAt opaqueKeys openBuffer
  operation operations ordinalAt ordinalOf ordinals ownsHeap partsLeft pending preferred primitiveOf privateSign probe putLongText
  putNumber putShortText raiseKind readers rebuild rebuildKeyAt recall renumber reserve retain retained retainedAt
  retainedOf retainedWhenCopying retains roomWith selectedForm setBytes setCount setInteger settle setValueAt
  setValueInColumn sorted stage startOf steps takeIndexed takeItem takeKey takesBytes trail traits tryAddText
  tryEncode tryReserve enqueue updateKey valueAt willEncode willForget writeByte writeKey writeNumber writeRaw
  writesInARow writeTyped
`.match(/\w+/g);

const LETTERS = [..."etnrioaslcudfphmgvbywk"];
const SHORT_NAMES = new Map(
  INTERNAL_NAMES.map((name, i) => [
    name,
    `$${LETTERS[i % LETTERS.length]}${LETTERS[Math.floor(i / LETTERS.length) - 1] ?? ""}`,
  ]),
);

/** A rolldown plugin. */
export const shortenNames = {
  name: "shorten-names",
  renderChunk(code, { name }) {
    const shortened = code.replace(/[\w$]+/g, (word) => SHORT_NAMES.get(word) ?? word);
    // The bundler indents with tabs, so spaces at the start of a line are in a template. In the core, that is code.
    return name === "core" ? shortened.replace(/\n +/g, " ") : shortened;
  },
};
