import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  lstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { UsageError } from "../model/errors.js";

/** What sort of file is being written, so that a mistyped path cannot replace one of another sort. */
export interface FileKind {
  /** Completes "this is not". */
  name: string;
  recognises(content: Buffer): boolean;
}

export interface SaveOptions {
  /** Without one, any file is replaced. */
  kind?: FileKind | undefined;
  cwd?: string | undefined;
}

const NOT_A_FOLDER = "part of its path is a file, not a folder";
const REASONS: Readonly<Record<string, string>> = {
  EACCES: "permission denied",
  EDQUOT: "the disk quota is used up",
  EEXIST: NOT_A_FOLDER,
  EFBIG: "it is larger than the limit on file size (ulimit -f)",
  EISDIR: "this is a folder, not a file",
  ELOOP: "a loop of symbolic links",
  ENOSPC: "the disk is full",
  ENOTDIR: NOT_A_FOLDER,
  EPERM: "permission denied",
  EROFS: "the file system is read-only",
};
/** With these, a file can be written and not replaced: its folder is read-only, it is mounted by itself, or it is another user's. */
const CANNOT_REPLACE = ["EACCES", "EBUSY", "EPERM", "EROFS", "EXDEV"];

export function writeError(error: unknown, file: string): UsageError {
  if (error instanceof UsageError) return error;
  const { code, message } = error as NodeJS.ErrnoException;
  return new UsageError(`cannot be written: ${REASONS[code ?? ""] ?? message}`, { file });
}

/** Throws what `save` would for a file of another kind, so that a run can refuse it before doing any work. */
export function refuseOtherKind(path: string, { kind, cwd = "" }: SaveOptions): void {
  try {
    const absolute = resolve(cwd, path);
    const existing = isStream(absolute) ? undefined : statSync(absolute, { throwIfNoEntry: false });
    if (!kind || !existing?.isFile() || existing.size === 0 || kind.recognises(readFileSync(absolute))) return;
    throw new UsageError(`this is not ${kind.name}, so it is not overwritten; name another file, or delete it first`, {
      file: path,
    });
  } catch (error) {
    throw writeError(error, path);
  }
}

/** Every file that policycheck writes for a user goes through here. It is written whole, or stays as it was. */
export function save(path: string, content: string | Uint8Array, options: SaveOptions = {}): void {
  refuseOtherKind(path, options);
  try {
    const absolute = resolve(options.cwd ?? "", path);
    const existing = statSync(absolute, { throwIfNoEntry: false });
    if (isStream(absolute) || (existing && !existing.isFile())) writeFileSync(absolute, content);
    else if (existing) replace(realpathSync(absolute), Buffer.from(content), existing);
    else {
      const target = linkTarget(absolute);
      mkdirSync(dirname(target), { recursive: true });
      writeAndRename(target, Buffer.from(content));
    }
  } catch (error) {
    throw writeError(error, path);
  }
}

/** `/dev/stdout` may lead to a file that the shell has opened, which must not be swapped for another. */
function isStream(absolute: string): boolean {
  return /^\/(dev\/(std(out|err)|fd\/\d+)|proc\/.*)$/.test(absolute);
}

/** Where a path leads when it is a link to a file that does not exist yet. */
function linkTarget(path: string): string {
  const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? linkTarget(resolve(dirname(path), readlinkSync(path))) : path;
}

function replace(path: string, bytes: Buffer, existing: Stats): void {
  // Renaming needs no right to the file itself, so a read-only one has to be refused here.
  accessSync(path, constants.W_OK);
  try {
    // A rename would part a file from its other hard links.
    if (existing.nlink > 1) overwriteInPlace(path, bytes);
    else writeAndRename(path, bytes, existing);
  } catch (error) {
    if (!CANNOT_REPLACE.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
    overwriteInPlace(path, bytes);
  }
}

/** A rename is atomic, so even a process that is killed leaves either the old file or the new one. */
function writeAndRename(path: string, bytes: Buffer, existing?: Stats): void {
  const partial = join(dirname(path), `.policycheck-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  const descriptor = openSync(partial, "wx", existing ? 0o600 : 0o666);
  try {
    try {
      writeFileSync(descriptor, bytes);
      if (existing) keepOwnerAndMode(descriptor, existing);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(partial, path);
  } finally {
    rmSync(partial, { force: true });
  }
}

function keepOwnerAndMode(descriptor: number, { uid, gid, mode }: Stats): void {
  const made = fstatSync(descriptor);
  if (made.uid !== uid || made.gid !== gid) fchownSync(descriptor, uid, gid);
  fchmodSync(descriptor, mode);
}

/** The file is cut to length only once it is written, and a failed write puts the old bytes back. */
function overwriteInPlace(path: string, bytes: Buffer): void {
  const before = readFileSync(path);
  const descriptor = openSync(path, "r+");
  const fill = (content: Buffer): void => {
    for (let at = 0; at < content.length; ) at += writeSync(descriptor, content, at, content.length - at, at);
    ftruncateSync(descriptor, content.length);
  };
  try {
    fill(bytes);
  } catch (error) {
    fill(before);
    throw error;
  } finally {
    closeSync(descriptor);
  }
}
