import { encodeNumber, Section, sized, WasmBinary } from "../wasm-binary.js";
import { withDirectJumps } from "./direct-jumps.js";
import { type Snapshot, takeSnapshot } from "./snapshot.js";
import { withStackOffsets } from "./stack-offsets.js";

/** The build passes each Go program through this, to make it start and run faster. */
export function prepareGoProgram(wasm: Uint8Array): Snapshot {
  const binary = new WasmBinary(wasm);
  const bodies = binary
    .section(Section.code)
    .list((reader) => sized(withStackOffsets(withDirectJumps(reader.sized()))));
  return takeSnapshot(
    binary.rebuild(new Map([[Section.code, Buffer.concat([encodeNumber(bodies.length), ...bodies])]])),
  );
}
