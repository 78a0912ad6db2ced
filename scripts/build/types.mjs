import { rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "rolldown";
import { dts } from "rolldown-plugin-dts";
import { dist, root } from "./files.mjs";
import { run } from "./run.mjs";

/**
 * Declares the library's types in one file, with only what its exports reach. The rest names Node's and the DOM's
 * types, which a user's compiler may not have.
 */
export async function buildTypes() {
  const all = join(dist, "declarations");
  const tsc = join(root, "node_modules", "typescript", "bin", "tsc");
  run(process.execPath, [tsc, "--emitDeclarationOnly", "--noCheck", "--outDir", all], { cwd: root });
  await build({
    cwd: root,
    input: join(all, "index.d.ts"),
    external: /^(?![./]|[A-Za-z]:[\\/])/,
    treeshake: { moduleSideEffects: false },
    plugins: [dts({ dtsInput: true, tsconfig: false })],
    output: { file: join(dist, "types", "index.d.ts") },
  });
  rmSync(all, { recursive: true });
}
