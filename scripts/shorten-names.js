// A user's minifier cannot shorten the names of properties, nor anything in generated code, and those of the store are
// a good part of a small bundle. So the build shortens these, wherever they stand as a whole word, and takes
// the spaces out of generated code.
//
// A name belongs here only if it is in no message, public type, stored format, WebAssembly module or runtime API.
// One that is missing, or is no longer used, does no harm.

export const INTERNAL_NAMES = `
  acceptAll adapt addsKeys addToCount amounts answerer appendKey appendList beforeRead beginBatch buckets bufferForWrite builder
  built bytesAt catchUp checkLength compiled contentVersion copying countOf eachEntry encodeSoon encodeTexts
  encodeValues endPart equalsSource failed fileValue findKey findOpaque finishPending firstOffset firstOrdinal
  firstPart flushed flushes forecast forgetSoon frontier guard hashes hashSource hasRetained hasRoom
  hasValues heap holdsOpaque holes insertKey integerOf isCopyable isEdited isFlat isFull
  isNumbered isOpaque isWrapper itemsAreKeys keyAt keyEnd keying keyInList keyOf lacksSpareFor lastEntry lastVersion
  layout lengthOffset listed listing lookUp makeRoomFor needsExamining nextOrdinal opaqueKey opaqueKeyAt opaqueKeys openBuffer
  operation operations ordinalAt ordinalOf ordinals ownsHeap partsLeft pending preferred primitiveOf privateSign probe putLongText
  putNumber putShortText raiseKind readers rebuild rebuildKeyAt recall renumber reserve retain retained retainedAt
  retainedOf retainedWhenCopying retains roomWith selectedForm setBytes setCount setInteger settle setValueAt
  setValueInColumn sorted stage startOf steps takeIndexed takeItem takeKey takesBytes trail traits tryAddText
  tryEncode tryReserve enqueue updateKey valueAt willEncode willForget writeByte writeKey writeNumber writeRaw
  writesInARow writeTyped emptyLike takeIntegers setField roomFor writeText
`.match(/\w+/g);

const LETTERS = [..."etnrioaslcudfphmgvbywk"];
const SHORT_NAMES = new Map(
  INTERNAL_NAMES.map((name, i) => [
    name,
    `$${LETTERS[i % LETTERS.length]}${LETTERS[Math.floor(i / LETTERS.length) - 1] ?? ""}`,
  ]),
);

/** The files whose templates are all code. */
const GENERATORS = /src.(store.compiled-operations|keys.(form|guards|opaque|object-builder))\.ts$/;

function templatePartsOf(node) {
  if (node?.type === "TemplateElement") return [node];
  return typeof node === "object" && node !== null ? Object.values(node).flatMap(templatePartsOf) : [];
}

/** A rolldown plugin. */
export const shortenNames = {
  name: "shorten-names",
  transform(code, id) {
    if (!GENERATORS.test(id)) return null;
    const parts = templatePartsOf(this.parse(code, { lang: "ts" })).sort((a, b) => b.start - a.start);
    const squeezed = (text) => text.replace(/\s+/g, " ").replace(/ ?([=(){};,?:<>|&!*[\]]) ?/g, "$1");
    return parts.reduce(
      (all, { start, end }) => all.slice(0, start) + squeezed(all.slice(start, end)) + all.slice(end),
      code,
    );
  },
  renderChunk: (code) => code.replace(/[\w$]+/g, (word) => SHORT_NAMES.get(word) ?? word),
};
