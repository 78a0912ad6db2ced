import { posix } from "node:path";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { fromBufferPromise } from "yauzl";
import { lazyDependency } from "../assets.js";
import { PolicycheckError, PolicyError } from "../model/errors.js";
import { LIMITS, sizeLimit, tooLarge } from "./transfer.js";
import { safePath, type Tree } from "./tree.js";

const tar = lazyDependency<typeof import("tar")>("tar");

const READERS = new Map<string, (bytes: Buffer) => Tree<Buffer> | Promise<Tree<Buffer>>>([
  ["tar", readTar],
  ["tar.gz", readTar],
  ["tgz", readTar],
  ["zip", readZip],
]);

/** The kind of archive that a name stands for. It knows the kinds that only conftest unpacks, so as to refuse them. */
export function archiveKindOf(name: string): string | undefined {
  return /\.((tar\.)?(gz|bz2|xz|zst)|tar|tgz|tbz2|txz|tzst|zip)$/.exec(name)?.[1];
}

export function checkArchiveKind(kind: string): void {
  if (!READERS.has(kind)) throw new PolicyError(`${kind} archives are not supported; use tar.gz, tar or zip`);
}

/** Nothing is unpacked to the disk, so no name or link in an archive can write anywhere. */
export async function unpack(bytes: Buffer, kind: string): Promise<Tree<Buffer>> {
  checkArchiveKind(kind);
  try {
    return await (READERS.get(kind) ?? readTar)(bytes);
  } catch (error) {
    if (error instanceof PolicycheckError) throw error;
    if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") throw tooLarge();
    throw new PolicyError(`it is not a readable ${kind} archive (${(error as Error).message})`);
  }
}

function isGzip(bytes: Buffer): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

function readTar(given: Buffer): Tree<Buffer> {
  // The library would inflate with no limit, so it is only ever given a plain archive.
  const bytes = isGzip(given) ? gunzipSync(given, { maxOutputLength: LIMITS.bytes }) : given;
  if (isGzip(bytes)) throw new Error("it is compressed twice");
  if (bytes.length < 1024 || bytes.subarray(-512).some((byte) => byte !== 0)) throw new Error("it has no end mark");
  const tree: Tree<Buffer> = { files: new Map(), links: new Map() };
  const count = sizeLimit();
  const parser = new (tar().Parser)({
    strict: true,
    brotli: false,
    zstd: false,
    onReadEntry(entry) {
      const chunks: Buffer[] = [];
      entry.on("data", (chunk) => chunks.push(chunk));
      if (entry.type === "Directory") return;
      const [path, target = ""] = [safePath(entry.path), entry.linkpath];
      count(entry.size);
      if (entry.type === "SymbolicLink") tree.links.set(path, target);
      else if (entry.type === "Link")
        tree.links.set(path, posix.relative(`/${posix.dirname(path)}`, `/${safePath(target)}`));
      else if (/^(Old|Contiguous)?File$/.test(entry.type))
        entry.on("end", () => tree.files.set(path, Buffer.concat(chunks)));
      else throw new PolicyError(`${path} is not a plain file`);
    },
  });
  parser.on("error", (error) => {
    throw error;
  });
  parser.on("ignoredEntry", (entry) => {
    throw new PolicyError(`${entry.path} is not a plain file`);
  });
  parser.end(bytes);
  return tree;
}

async function readZip(bytes: Buffer): Promise<Tree<Buffer>> {
  const zip = await fromBufferPromise(bytes);
  const tree: Tree<Buffer> = { files: new Map(), links: new Map() };
  const count = sizeLimit();
  for await (const entry of zip.eachEntry()) {
    // The library refuses an entry that inflates past the size that it declares.
    count(entry.uncompressedSize);
    if (entry.fileName.endsWith("/")) continue;
    const content = await buffer(await zip.openReadStreamPromise(entry));
    const isLink = entry.externalFileAttributes >>> 28 === 0o12;
    if (isLink) tree.links.set(safePath(entry.fileName), content.toString());
    else tree.files.set(safePath(entry.fileName), content);
  }
  return tree;
}
