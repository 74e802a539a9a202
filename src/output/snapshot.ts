import type { Chunk } from "../input/chunk.js";
import { layoutOfSchema } from "../input/schema.js";
import type { KeySchema } from "../snapshot/header.js";
import { SnapshotWriter } from "../snapshot/writer.js";

/** Keys and their amounts as the snapshot of a counter. Each piece is only lent. */
export function* snapshotOf(chunks: Iterable<Chunk>, source: KeySchema | undefined): Generator<Uint8Array> {
  const writer = new SnapshotWriter({ kind: "counter", copyKeys: true, ...(source && { source }) });
  writer.keys.layout = layoutOfSchema(source);
  for (const { keys: batch } of chunks) {
    for (let i = 0; i < batch.count; i++) {
      writer.writeKey(batch.keyAt(i));
      writer.values.out.number(batch.amounts[i] as number);
      if (writer.endEntry()) yield writer.take();
    }
  }
  yield writer.finish();
}
