import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { CORE_SCHEMA, defineScalarTag, intCoreTag, load } from "js-yaml";
import { filesUnder, root } from "../build/files.mjs";

/**
 * One of OPA's evaluator test cases, with its own field names.
 * @typedef {object} Case
 * @property {string} id the file and the note, as the list of known differences names it
 * @property {"v0" | "v1"} regoVersion
 * @property {string} query
 * @property {string[]} [modules]
 * @property {unknown} [input]
 * @property {string} [input_term] the input as Rego source
 * @property {Record<string, unknown>} [data]
 * @property {Record<string, string>} [env]
 * @property {Record<string, unknown>[]} [want_result] the bindings of each solution
 * @property {string} [want_error_code]
 * @property {string} [want_error]
 * @property {boolean} [strict_error]
 * @property {boolean} [sort_bindings]
 */

const exactIntegers = defineScalarTag(intCoreTag.tagName, {
  ...intCoreTag,
  resolve: (source, ...rest) => (/^-?\d{16,}$/.test(source) ? BigInt(source) : intCoreTag.resolve(source, ...rest)),
});

/**
 * The cases are part of the Go module that the toolchain is built from, so they always match the pinned release.
 * @returns {string} the folder that holds v0/ and v1/
 */
export function pinnedCasesFolder() {
  const download = execFileSync("go", ["mod", "download", "-json", "github.com/open-policy-agent/opa"], {
    cwd: join(root, "src", "toolchain", "go", "opa"),
    env: { ...process.env, GOWORK: "off" },
    encoding: "utf8",
  });
  return join(JSON.parse(download).Dir, "v1", "test", "cases", "testdata");
}

/**
 * @param {string} folder
 * @returns {Case[]}
 */
export function readCases(folder) {
  const schema = CORE_SCHEMA.withTags(exactIntegers);
  const seen = new Map();
  return filesUnder(folder)
    .filter((file) => file.endsWith(".yaml"))
    .flatMap((file) =>
      (load(readFileSync(file, "utf8"), { schema }).cases ?? []).map((fields) => {
        const id = `${relative(folder, file).replaceAll("\\", "/")}: ${fields.note}`;
        seen.set(id, (seen.get(id) ?? 0) + 1);
        return { ...fields, regoVersion: id.slice(0, 2), id: seen.get(id) === 1 ? id : `${id} (${seen.get(id)})` };
      }),
    );
}
