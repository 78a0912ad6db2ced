// The executable. It runs the bundled command with V8's compiled code from an earlier run, which halves a short one.
import { closeSync, fstatSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { defaultCacheDir, saveInCache } from "../cache-folder.js";

/** Filled in by the build. */
declare const COMMAND_HASH: string;

const MOST_ENTRIES = 20;

const filename = join(__dirname, "command.cjs");
const folder = defaultCacheDir();
// V8 keeps only the functions that ran, so each subcommand has an entry.
const subcommand = /^[a-z]{1,12}$/.exec(process.argv[2] ?? "")?.[0];
const entry = `${COMMAND_HASH}-${process.version}-${process.arch}-${subcommand}.v8`;

/** V8 trusts this blindly. So it must be the user's own file, and it is stored twice to show any damage. */
function cachedCode(path: string): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    if (process.getuid && fstatSync(descriptor).uid !== process.getuid()) return undefined;
    const both = readFileSync(descriptor);
    const code = both.subarray(0, both.length / 2);
    return code.length > 0 && code.equals(both.subarray(code.length)) ? code : undefined;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

const cachedData = folder && subcommand ? cachedCode(join(folder, entry)) : undefined;
const source = `(function (require, __filename) {${readFileSync(filename, "utf8")}\n})`;
const script = new Script(source, { filename, cachedData });
if (folder && subcommand && (cachedData === undefined || script.cachedDataRejected)) {
  process.once("exit", () => {
    const code = script.createCachedData();
    saveInCache(folder, entry, Buffer.concat([code, code]), MOST_ENTRIES);
  });
}
script.runInThisContext()(require, filename);
