// The executable. It runs the bundled command with V8's compiled code from an earlier run, which halves a short one.
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { defaultCacheDir, readFromCache, saveInCache } from "../cache-folder.js";

/** Filled in by the build. */
declare const COMMAND_HASH: string;

const MOST_ENTRIES = 20;

const filename = join(__dirname, "command.cjs");
const folder = defaultCacheDir();
// V8 keeps only the functions that ran, so each subcommand has an entry.
const subcommand = /^[a-z]{1,12}$/.exec(process.argv[2] ?? "")?.[0];
const entry = `${COMMAND_HASH}-${process.version}-${process.arch}-${subcommand}.v8`;

/** V8 runs this code unchecked, so a folder that others can write to is not used for it. */
function isPrivate(path: string): boolean {
  try {
    const { uid, mode } = statSync(path);
    return process.getuid === undefined || (uid === process.getuid() && (mode & 0o022) === 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ENOENT";
  }
}

const usable = folder !== undefined && subcommand !== undefined && isPrivate(folder);
const cachedData = usable ? readFromCache(folder, entry) : undefined;
// The build writes the command as one function in plain ASCII, which is the quickest text to read.
const source = readFileSync(filename).toString("latin1");
const script = new Script(source, { filename, cachedData });
if (usable && (cachedData === undefined || script.cachedDataRejected)) {
  process.once("exit", () => saveInCache(folder, entry, script.createCachedData(), MOST_ENTRIES));
}
script.runInThisContext()(require, filename);
