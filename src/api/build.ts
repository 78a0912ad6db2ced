import type { BundledProgram } from "../kinds/kind.js";
import { KINDS } from "../kinds/kinds.js";
import { PolicyError } from "../model/errors.js";
import { noticeTexts } from "../model/notice.js";
import { writeBundle } from "../policy/bundle.js";
import { isRegoTest } from "../policy/files.js";
import type { PolicyOptions } from "../policy/options.js";
import { DEFAULT_FOLDER } from "../policy/sources.js";
import { BUNDLE } from "./file-kinds.js";
import { loadChecker } from "./load.js";
import { save } from "./save.js";

/** The host built-ins that every OPA SDK has. */
const COMMON_HOST_BUILTINS = ["sprintf"];

/** Compiles policies and their data to an OPA Wasm bundle, and writes it as a .tar.gz file. */
export function build(output: string, options: PolicyOptions): { notices: string[] } {
  // A bundle that could check nothing is refused now, not where it is used.
  const checker = loadChecker({ ...options, policy: options.policy ?? [DEFAULT_FOLDER], allNamespaces: true });
  const found = checker.origin.sources;
  const { others, packs, stockBundles, data } = found;
  if (stockBundles[0])
    throw new PolicyError("this bundle is already compiled, and has no sources", { file: stockBundles[0].path });
  const sources = { ...found, rego: found.rego.filter((source) => !isRegoTest(source)) };
  // The other kinds travel as sources, and compile where they are used.
  const compiled = KINDS.reduce<BundledProgram | undefined>(
    (first, { bundled }) => first ?? bundled?.(sources),
    undefined,
  );
  const bundle = writeBundle({
    files: [
      ...sources.rego.map((source) => ({ ...source, named: false })),
      ...others.filter((file) => KINDS.some(({ claims }) => claims(file))),
    ],
    packs,
    data,
    ...(compiled && { program: compiled.program }),
    entrypoints: compiled?.entrypoints ?? [],
    ownHostFunctions: compiled?.program.facts.hostBuiltins.filter((name) => !COMMON_HOST_BUILTINS.includes(name)) ?? [],
  });
  save(output, bundle, { kind: BUNDLE });
  const leftOut = checker.rules
    .filter(({ file = "" }) => isRegoTest({ path: file }))
    .map(({ id, file, line }) => {
      const message = `${id} is left out of the bundle, as all of a _test.rego file is; move the rule to another file`;
      return { code: "rule-left-out", message, file, line, rule: id };
    });
  return { notices: noticeTexts([...checker.notices, ...leftOut]) };
}
