import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "rolldown";
import { dts } from "rolldown-plugin-dts";
import { dist, root } from "./files.mjs";
import { run } from "./run.mjs";

/**
 * Declares the library's types in one file, with only what its exports reach. The rest names Node's and the DOM's
 * types, which a user's compiler may not have.
 * @param {import("./schema.mjs").OptionTables} tables
 */
export async function buildTypes(tables) {
  const file = join(dist, "types", "index.d.ts");
  const all = join(dist, "declarations");
  const tsc = join(root, "node_modules", "typescript", "bin", "tsc");
  run(process.execPath, [tsc, "--emitDeclarationOnly", "--noCheck", "--outDir", all], { cwd: root });
  await build({
    cwd: root,
    input: join(all, "index.d.ts"),
    external: /^(?![./]|[A-Za-z]:[\\/])/,
    treeshake: { moduleSideEffects: false },
    plugins: [dts({ dtsInput: true, tsconfig: false })],
    output: { file },
  });
  rmSync(all, { recursive: true });
  writeFileSync(file, withOptionHelp(readFileSync(file, "utf8"), tables));
}

/**
 * Puts each option's help above its declaration, where editors find it.
 * @param {string} declarations
 * @param {import("./schema.mjs").OptionTables} tables
 */
function withOptionHelp(declarations, tables) {
  return declarations.replace(/^declare const \w+_OPTIONS: \{$.*?^\};$/gms, (declared) => {
    const names = [...declared.matchAll(/^ {2}(\w+):/gm)].map(([, name]) => name);
    // Some names are in several tables with other meanings, so the smallest table that has them all is used.
    const [table] = tables
      .filter((options) => names.every((name) => name in options))
      .sort((a, b) => Object.keys(a).length - Object.keys(b).length);
    return declared.replace(/^ {2}(\w+):/gm, (line, name) => {
      const { help, libraryHelp = help } = (table ?? tables.find((options) => name in options))[name];
      return `  /** ${libraryHelp} */\n${line}`;
    });
  });
}
