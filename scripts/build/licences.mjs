import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { filesUnder } from "./files.mjs";

const LICENCE_FILE = /^(licen[cs]e|copying|notice|patents)(?!.*\.go$)/i;
const COMMENT = /\/\*[\s\S]*?\*\/|(?:^[ \t]*\/\/.*\n)+/gm;

/**
 * The licence files of a package. One that has none stops the build, since it could not be shipped.
 * @param {string} title
 * @param {string[]} folders
 */
export function licenceText(title, ...folders) {
  const texts = folders.flatMap((folder) =>
    readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isFile() && LICENCE_FILE.test(entry.name))
      .map(({ name }) => readFileSync(join(folder, name), "utf8")),
  );
  if (texts.length === 0) throw new Error(`${title} is bundled, but has no licence file in ${folders[0]}`);
  return [`==== ${title} ====\n`, ...new Set(texts)].join("\n");
}

/**
 * The licences of all that a Go program links.
 * @param {(...args: string[]) => string} go runs Go in the program's folder
 */
export function goLicences(go) {
  const format =
    "{{with .Module}}{{if and .Version (not .Replace)}}{{.Path}} {{.Version}}\t{{.Dir}}\t{{$.Dir}}{{end}}{{end}}";
  /** @type {Map<string, Set<string>>} */
  const modules = new Map();
  for (const line of go("list", "-buildvcs=false", "-deps", "-f", format).split(/\n+/).sort()) {
    const [title, moduleFolder, packageFolder] = line.split("\t");
    const folders = modules.get(title) ?? new Set([moduleFolder]);
    // Code that a module has copied from elsewhere keeps its licence in its own folder.
    for (let folder = packageFolder; folder.length > moduleFolder.length; folder = dirname(folder)) folders.add(folder);
    modules.set(title, folders);
  }
  // Linux distributions move Go's licence out of GOROOT, but not the copy beside its vendored code.
  const goRoot = go("env", "GOROOT");
  const texts = [licenceText("Go", goRoot, join(goRoot, "src", "vendor", "golang.org", "x", "net"))];
  for (const [title, folders] of modules) {
    texts.push(licenceText(title, ...folders));
    if (title.startsWith("github.com/open-policy-agent/opa ")) texts.push(runtimeNotices([...folders][0]));
  }
  return texts.join("\n");
}

/**
 * OPA's Wasm runtime holds C and C++ libraries whose licences stand only in comments.
 * @param {string} opa the module's folder
 */
function runtimeNotices(opa) {
  /** @type {Map<string, string>} */
  const notices = new Map();
  for (const file of filesUnder(join(opa, "wasm", "src"))) {
    for (const comment of readFileSync(file, "utf8").match(COMMENT) ?? []) {
      if (!/copyright|SPDX-License/i.test(comment) || comment.includes("OPA Authors") || notices.has(comment)) continue;
      notices.set(
        comment,
        `==== OPA's Wasm runtime: ${relative(opa, file).replaceAll("\\", "/")} ====\n\n${comment}\n`,
      );
    }
  }
  return [...notices.values()].join("\n");
}
