import { relative } from "node:path";
import asc from "assemblyscript/asc";
import { root } from "./files.mjs";

/**
 * Checks the types of an AssemblyScript program, and compiles it with no optimising. It must allocate nothing.
 * @param {string} entry
 * @returns {Promise<Uint8Array>}
 */
export async function compileAssemblyScript(entry) {
  /** @type {Uint8Array[]} */
  const written = [];
  const flags = ["--runtime", "stub", "--noAssert", "--initialMemory", "2", "--baseDir", root, "--outFile", "out.wasm"];
  const writeFile = (/** @type {string} */ _, /** @type {any} */ content) => void written.push(content);
  const { error, stderr } = await asc.main([relative(root, entry), ...flags], { writeFile });
  if (error || written.length === 0) throw new Error(`${entry} does not compile:\n${stderr}`);
  return written[0];
}
