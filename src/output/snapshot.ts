import type { Chunk } from "../input/chunk.js";
import { layoutOfSchema } from "../input/schema.js";
import type { KeySchema } from "../snapshot/header.js";
import { SnapshotWriter } from "../snapshot/writer.js";

/** Writes keys and their amounts as the snapshot of a counter. The bytes are only lent to `output`. */
export function writeCounts(
  chunks: Iterable<Chunk>,
  source: KeySchema | undefined,
  output: { writeBytes(bytes: Uint8Array): void },
): void {
  const writer = new SnapshotWriter({ kind: "counter", copyKeys: true, ...(source && { source }) });
  writer.keys.layout = layoutOfSchema(source);
  for (const { keys: batch } of chunks) {
    for (let i = 0; i < batch.count; i++) {
      writer.writeKey(batch.keyAt(i));
      writer.values.out.number(batch.amounts[i] as number);
      if (writer.endEntry()) output.writeBytes(writer.take());
    }
  }
  output.writeBytes(writer.finish());
}
