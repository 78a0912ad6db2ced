import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { dist, hashOf, root } from "./files.mjs";
import { goLicences } from "./licences.mjs";
import { importSource } from "./source.mjs";

const sources = join(root, "src", "toolchain", "go");
const cache = join(root, "node_modules", ".cache", "policycheck-go");
const env = { ...process.env, GOOS: "wasip1", GOARCH: "wasm", GOWORK: "off" };
/** Beside a program's own sources, these decide what is built from it. */
const SHARED_SOURCES = [
  ...["go.mjs", "licences.mjs"].map((name) => join(root, "scripts", "build", name)),
  ...["prepare", "instructions.ts", "wasi.ts", "wasm-binary.ts"].map((path) => join(sources, "..", path)),
];

export const opaVersion = /open-policy-agent\/opa v(\S+)/.exec(readFileSync(join(sources, "opa", "go.mod"), "utf8"))[1];

/** Builds each Go program whose sources have changed. Beside each go its memory and the text of its modules' licences. */
export async function buildGoPrograms() {
  for (const name of readdirSync(sources).filter((folder) => existsSync(join(sources, folder, "main.go")))) {
    const cwd = join(sources, name);
    const built = join(cache, `${name}-${hashOf([cwd, ...localModules(cwd), ...SHARED_SOURCES])}`);
    if (!existsSync(`${built}.wasm`)) {
      requireGo(cwd);
      console.error(`Building ${name}.wasm with Go. The first time takes a minute or two.`);
      await buildProgram(cwd, built);
    }
    for (const extension of ["wasm", "memory"])
      copyFileSync(`${built}.${extension}`, join(dist, `${name}.${extension}`));
    copyFileSync(`${built}.txt`, join(dist, "licenses", `${name}.wasm.txt`));
  }
}

/**
 * @param {string} cwd a program's folder
 * @returns {string[]} the folders of our own modules that it uses
 */
function localModules(cwd) {
  return [...readFileSync(join(cwd, "go.mod"), "utf8").matchAll(/=> (\.\S+)/g)].map(([, path]) => join(cwd, path));
}

/**
 * @param {string} cwd the program's folder
 * @param {string} built the path of the results, without an extension
 */
async function buildProgram(cwd, built) {
  mkdirSync(cache, { recursive: true });
  const partial = `${built}.${process.pid}`;
  const flags = ["-buildmode=c-shared", "-buildvcs=false", "-trimpath", "-ldflags=-s -w", "-o", partial];
  if (spawnSync("go", ["build", ...flags], { cwd, env, stdio: ["ignore", 2, 2] }).status !== 0) process.exit(1);
  const licences = goLicences((...args) => execFileSync("go", args, { cwd, env, encoding: "utf8" }).trim());
  writeFileSync(`${built}.txt`, licences);
  const { prepareGoProgram } = await importSource("prepare", 'export * from "./toolchain/prepare/prepare.js";');
  const { wasm, memory } = prepareGoProgram(readFileSync(partial));
  writeFileSync(`${built}.memory`, memory);
  writeFileSync(partial, wasm);
  renameSync(partial, `${built}.wasm`);
}

/**
 * Asks inside the module, where an older Go that is able to fetch a newer one has done so.
 * @param {string} cwd
 */
function requireGo(cwd) {
  const needed = /^go (\d+\.\d+)/m.exec(readFileSync(join(cwd, "go.mod"), "utf8"))[1];
  const versionWith = (/** @type {Record<string, string>} */ settings) => {
    const { stdout } = spawnSync("go", ["version"], { cwd, env: { ...process.env, ...settings }, encoding: "utf8" });
    return /go(\d+\.\d+)/.exec(stdout ?? "")?.[1];
  };
  const found = versionWith({}) ?? versionWith({ GOTOOLCHAIN: "local" });
  if (found && found.localeCompare(needed, "en", { numeric: true }) >= 0) return;
  const problem = found ? `this is Go ${found}` : "there is no go on PATH";
  console.error(`Building policycheck needs Go ${needed} or later, and ${problem}: install it from https://go.dev/dl/`);
  process.exit(1);
}
