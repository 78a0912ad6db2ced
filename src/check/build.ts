import { isQuery } from "../azure/kql.js";
import { isGatekeeperFile } from "../gatekeeper/definitions.js";
import { templateProgram } from "../gatekeeper/provider.js";
import { PolicyError } from "../model/errors.js";
import { writeBundle } from "../policy/bundle.js";
import { isRegoTest } from "../policy/files.js";
import { buildProgram } from "../policy/program.js";
import { publishedEntrypoints, reportingTarget } from "../policy/reporting.js";
import { findSources, type SourceOptions } from "../policy/sources.js";
import { holdsChecks } from "../yaml-checks/find.js";
import { loadChecker } from "./load.js";

/** The host built-ins that every OPA SDK has. */
const COMMON_HOST_BUILTINS = ["sprintf"];

/** Compiles policies and their data to an OPA Wasm bundle, as .tar.gz bytes. */
export function buildBundle(options: SourceOptions): Buffer {
  // A bundle that could check nothing is refused now, not where it is used.
  loadChecker({ ...options, allNamespaces: true });
  const { rego, others, packs, stockBundles, data, compile } = findSources(options);
  if (stockBundles[0])
    throw new PolicyError("this bundle is already compiled, and has no sources", { file: stockBundles[0].path });
  const sources = rego.filter((source) => !isRegoTest(source));
  const program =
    sources.length > 0 ? buildProgram(sources, reportingTarget(sources, { bundle: true }), compile) : undefined;
  // A bundle has one module. Templates beside plain Rego travel as sources, and compile where they are used.
  const module = program ?? templateProgram(others, compile);
  return writeBundle({
    files: [
      ...sources.map((source) => ({ ...source, named: false })),
      ...others.filter((file) => file.named || isGatekeeperFile(file) || holdsChecks(file) || isQuery(file)),
    ],
    packs,
    data,
    ...(module && { program: module }),
    entrypoints: program
      ? publishedEntrypoints(program.facts.plan).map(({ name }) => name)
      : Object.keys(module?.facts.reads ?? {}),
    ownHostFunctions: module?.facts.hostBuiltins.filter((name) => !COMMON_HOST_BUILTINS.includes(name)) ?? [],
  });
}
