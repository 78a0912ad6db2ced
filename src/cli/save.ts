import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { UsageError } from "../errors.js";

/** Writes a file that the user asked for, making its folder if need be. */
export function save(path: string, content: string | Uint8Array): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  } catch (error) {
    throw new UsageError(`cannot be written (${(error as NodeJS.ErrnoException).code})`, { file: path });
  }
}
