import { closeSync, openSync, readSync } from "node:fs";

/** Reads the memory that prepare/snapshot.ts wrote straight into that of a new instance. */
export function restoreMemory(path: string, memory: WebAssembly.Memory): void {
  const file = openSync(path, "r");
  const read = (size: number, target = Buffer.alloc(size)): Buffer => {
    for (let done = 0; done < size; ) {
      const count = readSync(file, target, done, size - done, null);
      if (count === 0) throw new Error(`${path} is cut short`);
      done += count;
    }
    return target;
  };
  try {
    const stretches = read(read(4).readUInt32LE() * 8);
    for (let at = 0; at < stretches.length; at += 8) {
      const size = stretches.readUInt32LE(at + 4);
      read(size, Buffer.from(memory.buffer, stretches.readUInt32LE(at), size));
    }
  } finally {
    closeSync(file);
  }
}
