import { Op } from "../instructions.js";
import { wasiImports } from "../wasi.js";
import { encodeNumber, encodeSigned, extendList, Kind, Section, sized, WasmBinary } from "../wasm-binary.js";

/** A Go program as it stands once its packages are initialised, so that a run need not repeat that work. */
export interface Snapshot {
  /** The module without its data. Its globals start with the values that they had. */
  wasm: Uint8Array;
  /** The number of stretches that are not zero, the address and size of each, and then their bytes. */
  memory: Uint8Array;
}

const WASM_PAGE = 65536;
const SYSTEM_PAGE = 4096;
/** V8 collects garbage each time that a memory grows, so it starts large. Pages that are never touched cost nothing. */
const STARTING_BYTES = 192 * 2 ** 20;
const I32 = 0x7f;

export function takeSnapshot(wasm: Uint8Array): Snapshot {
  const binary = new WasmBinary(wasm);
  const globalTypes = binary.section(Section.global).list((reader) => {
    const [type, mutable] = [reader.byte(), reader.byte()];
    const _initialValue = [reader.byte(), reader.number(), reader.byte()];
    return { type, mutable };
  });
  const globalExports = globalTypes.map((_, i) =>
    Buffer.concat([sized(Buffer.from(`global${i}`)), Uint8Array.of(Kind.global), encodeNumber(i)]),
  );
  const { memory, ...exported } = initialised(
    binary.rebuild(
      new Map([
        [Section.memory, memoryOf(STARTING_BYTES)],
        [Section.export, extendList(binary.section(Section.export), globalExports.length, globalExports)],
      ]),
    ),
  );
  const globals = globalTypes.map(({ type, mutable }, i) => {
    const value = encodeSigned(BigInt((exported[`global${i}`] as WebAssembly.Global).value));
    return Uint8Array.of(type, mutable, type === I32 ? Op.i32Const : Op.i64Const, ...value, Op.end);
  });
  const changed = new Map([
    [Section.memory, memoryOf(memory.buffer.byteLength)],
    [Section.global, Buffer.concat([encodeNumber(globals.length), ...globals])],
    [Section.data, encodeNumber(0)],
  ]);
  return { wasm: binary.rebuild(changed), memory: imageOf(Buffer.from(memory.buffer)) };
}

function memoryOf(bytes: number): Uint8Array {
  const [count, withoutMaximum] = [1, 0];
  return Uint8Array.of(count, withoutMaximum, ...encodeNumber(bytes / WASM_PAGE));
}

function initialised(wasm: Uint8Array<ArrayBuffer>): WebAssembly.Exports & { memory: WebAssembly.Memory } {
  // This clock stays behind that of every later run, so that Go never sees time go backwards.
  let nanoseconds = 0;
  const wasi = wasiImports({
    memory: () => exports.memory,
    onOutput: (text) => process.stderr.write(text),
    nanoseconds: () => ++nanoseconds,
    // A fixed seed makes the build repeatable. It seeds only Go's hash tables: crypto/rand asks the host at each use.
    fillRandom: (bytes) => void bytes.fill(1),
  });
  const noHost = (): never => {
    throw new Error("a Go program must not ask its host anything while it starts");
  };
  const imports = { wasi_snapshot_preview1: wasi, host: { ask: noHost, copy_answer: noHost } };
  const exports = new WebAssembly.Instance(new WebAssembly.Module(wasm), imports).exports as {
    memory: WebAssembly.Memory;
    _initialize(): void;
  };
  exports._initialize();
  return exports;
}

function imageOf(memory: Buffer): Buffer {
  const zeros = Buffer.alloc(SYSTEM_PAGE);
  const stretches: { address: number; size: number }[] = [];
  for (let address = 0; address < memory.length; address += SYSTEM_PAGE) {
    if (zeros.equals(memory.subarray(address, address + SYSTEM_PAGE))) continue;
    const last = stretches.at(-1);
    if (last && last.address + last.size === address) last.size += SYSTEM_PAGE;
    else stretches.push({ address, size: SYSTEM_PAGE });
  }
  const words = [stretches.length, ...stretches.flatMap(({ address, size }) => [address, size])];
  const header = Buffer.alloc(words.length * 4);
  for (const [i, word] of words.entries()) header.writeUInt32LE(word, i * 4);
  return Buffer.concat([header, ...stretches.map(({ address, size }) => memory.subarray(address, address + size))]);
}
