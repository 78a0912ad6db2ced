import { lazyDependency } from "../assets.js";

const tar = lazyDependency<typeof import("tar")>("tar");
const zlib = lazyDependency<typeof import("node:zlib")>("node:zlib");

const BLOCK = 512;
const LARGEST_ARCHIVE = 1024 * 1024 * 1024;

/** A .tar.gz's files, by path from its root. Throws when it is damaged. */
export function readArchive(compressed: Uint8Array, mostBytes = LARGEST_ARCHIVE): Map<string, Buffer<ArrayBuffer>> {
  const files = new Map<string, Buffer<ArrayBuffer>>();
  const parser = new (tar().Parser)({
    strict: true,
    onReadEntry(entry) {
      const chunks: Buffer[] = [];
      entry.on("data", (chunk) => chunks.push(chunk));
      entry.on(
        "end",
        () => entry.type === "File" && files.set(entry.path.replace(/^\.?\//, ""), Buffer.concat(chunks)),
      );
    },
  });
  parser.on("error", (error) => {
    throw error;
  });
  parser.end(zlib().gunzipSync(compressed, { maxOutputLength: mostBytes }));
  return files;
}

/** The same files always give the same bytes. Names must be short. */
export function writeArchive(files: Readonly<Record<string, Uint8Array | string>>): Buffer {
  const blocks = Object.entries(files).flatMap(([path, content]) => {
    const bytes = Buffer.from(content);
    const header = Buffer.alloc(BLOCK);
    new (tar().Header)({ path, size: bytes.length, mode: 0o644, type: "File", mtime: new Date(0) }).encode(header);
    return [header, bytes, Buffer.alloc(-bytes.length & (BLOCK - 1))];
  });
  return zlib().gzipSync(Buffer.concat([...blocks, Buffer.alloc(2 * BLOCK)]));
}
