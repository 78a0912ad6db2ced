import { closeSync, openSync, readSync } from "node:fs";

/** Reads the memory that prepare/snapshot.ts wrote, from a file or from bytes, straight into that of a new instance. */
export function restoreMemory(image: string | Buffer, memory: WebAssembly.Memory): void {
  if (typeof image !== "string") {
    let at = 0;
    fill(memory, (target) => {
      at += image.copy(target, 0, at);
    });
    return;
  }
  const file = openSync(image, "r");
  try {
    fill(memory, (target) => {
      for (let done = 0; done < target.length; ) {
        const count = readSync(file, target, done, target.length - done, null);
        if (count === 0) throw new Error(`${image} is cut short`);
        done += count;
      }
    });
  } finally {
    closeSync(file);
  }
}

/** `readInto` fills its target with the next bytes of the image. */
function fill(memory: WebAssembly.Memory, readInto: (target: Buffer) => void): void {
  const count = Buffer.alloc(4);
  readInto(count);
  const stretches = Buffer.alloc(count.readUInt32LE() * 8);
  readInto(stretches);
  for (let at = 0; at < stretches.length; at += 8)
    readInto(Buffer.from(memory.buffer, stretches.readUInt32LE(at), stretches.readUInt32LE(at + 4)));
}
