import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { dist, hashOf, root } from "./files.mjs";
import { goLicences } from "./licences.mjs";

const sources = join(root, "src", "toolchain", "go");
const cache = join(root, "node_modules", ".cache", "policycheck-go");
const env = { ...process.env, GOOS: "wasip1", GOARCH: "wasm", GOWORK: "off" };
const scripts = ["go.mjs", "licences.mjs"].map((name) => join(root, "scripts", "build", name));

export const opaVersion = /open-policy-agent\/opa v(\S+)/.exec(readFileSync(join(sources, "opa", "go.mod"), "utf8"))[1];

/** Builds each Go program whose sources have changed. Beside each goes the text of its modules' licences. */
export function buildGoPrograms() {
  for (const name of readdirSync(sources).filter((folder) => existsSync(join(sources, folder, "main.go")))) {
    const cwd = join(sources, name);
    const built = join(cache, `${name}-${hashOf([cwd, join(sources, "abi"), ...scripts])}`);
    if (!existsSync(`${built}.wasm`)) {
      requireGo(cwd);
      console.error(`Building ${name}.wasm with Go. The first time takes a minute or two.`);
      mkdirSync(cache, { recursive: true });
      const partial = `${built}.${process.pid}`;
      const flags = ["-buildmode=c-shared", "-buildvcs=false", "-trimpath", "-ldflags=-s -w", "-o", partial];
      if (spawnSync("go", ["build", ...flags], { cwd, env, stdio: ["ignore", 2, 2] }).status !== 0) process.exit(1);
      const licences = goLicences((...args) => execFileSync("go", args, { cwd, env, encoding: "utf8" }).trim());
      writeFileSync(`${built}.txt`, licences);
      renameSync(partial, `${built}.wasm`);
    }
    copyFileSync(`${built}.wasm`, join(dist, `${name}.wasm`));
    copyFileSync(`${built}.txt`, join(dist, "licenses", `${name}.wasm.txt`));
  }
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
