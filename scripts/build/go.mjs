import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { dist, hashOf, root } from "./files.mjs";

const sources = join(root, "src", "toolchain", "go");
const cache = join(root, "node_modules", ".cache", "policycheck-go");
const env = { ...process.env, GOOS: "wasip1", GOARCH: "wasm", GOWORK: "off" };

export const opaVersion = /open-policy-agent\/opa v(\S+)/.exec(readFileSync(join(sources, "opa", "go.mod"), "utf8"))[1];

/** Builds each Go program whose sources have changed. Beside each goes the text of its modules' licences. */
export function buildGoPrograms() {
  for (const name of readdirSync(sources).filter((folder) => existsSync(join(sources, folder, "main.go")))) {
    const cwd = join(sources, name);
    const built = join(cache, `${name}-${hashOf([cwd, join(sources, "abi"), join(root, "scripts/build/go.mjs")])}`);
    if (!existsSync(`${built}.wasm`)) {
      requireGo();
      console.error(`Building ${name}.wasm with Go. The first time takes a minute or two.`);
      mkdirSync(cache, { recursive: true });
      const partial = `${built}.${process.pid}`;
      const flags = ["-buildmode=c-shared", "-buildvcs=false", "-trimpath", "-ldflags=-s -w", "-o", partial];
      if (spawnSync("go", ["build", ...flags], { cwd, env, stdio: ["ignore", 2, 2] }).status !== 0) process.exit(1);
      writeFileSync(`${built}.txt`, licences(cwd));
      renameSync(partial, `${built}.wasm`);
    }
    copyFileSync(`${built}.wasm`, join(dist, `${name}.wasm`));
    copyFileSync(`${built}.txt`, join(dist, "licenses", `${name}.wasm.txt`));
  }
}

function requireGo() {
  if (spawnSync("go", ["version"]).status === 0) return;
  console.error("Building policycheck from source needs Go 1.26 or later: install it from https://go.dev/dl/");
  process.exit(1);
}

/** @param {string} cwd */
function licences(cwd) {
  const go = (/** @type {string[]} */ ...args) => execFileSync("go", args, { cwd, env, encoding: "utf8" }).trim();
  const format = "{{with .Module}}{{if and .Version (not .Replace)}}{{.Path}} {{.Version}}\t{{.Dir}}{{end}}{{end}}";
  const modules = new Set(go("list", "-buildvcs=false", "-deps", "-f", format).split(/\n+/).sort());
  return [`Go\t${go("env", "GOROOT")}`, ...modules]
    .map((line) => line.split("\t"))
    .map(([title, folder]) => licenceText(title, folder))
    .join("\n");
}

/**
 * @param {string} title
 * @param {string} folder
 */
export function licenceText(title, folder) {
  const files = readdirSync(folder, { withFileTypes: true }).filter(
    (entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name),
  );
  return [`==== ${title} ====\n`, ...files.map(({ name }) => readFileSync(join(folder, name), "utf8"))].join("\n");
}
