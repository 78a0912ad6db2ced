import { isRego } from "../../policy/files.js";
import { packSources } from "../../policy/packs.js";
import type { PortableRules } from "../../policy/portable.js";
import { buildProgram } from "../../policy/program.js";
import { publishedEntrypoints, reportingTarget } from "../../policy/reporting.js";
import type { PolicySources } from "../../policy/sources.js";
import type { RegoSource } from "../../toolchain/protocol.js";
import { runRegoTests, type TestChoice, type TestRun } from "../../verify/test-run.js";
import type { PolicyKind, Provider, RuleContext } from "../kind.js";
import { missingDataNotices, unknownMemberNotices } from "./missing-data.js";
import { packProvider } from "./pack-provider.js";
import { portableRego } from "./portable.js";
import { regoRules } from "./rules.js";
import { stockRules } from "./stock-rules.js";

/** Rego as conftest runs it: the user's own, the built-in packs, and bundles from `opa build`. */
export const rego = {
  description: "Rego",
  extensions: ["rego"],
  options: {},
  claims: isRego,
  providers: regoProviders,
  bundled({ rego: sources, compile }) {
    if (sources.length === 0) return undefined;
    const program = buildProgram(sources, reportingTarget(sources, { bundle: true }), compile);
    return { program, entrypoints: publishedEntrypoints(program.facts.catalogue).map(({ name }) => name) };
  },
  tests: regoTests,
} satisfies PolicyKind;

function regoProviders(
  { rego: sources, packs, stockBundles, bundled }: PolicySources,
  context: RuleContext,
): Provider[] {
  const providers = stockBundles.map((bundle) => stockRules(bundle, context));
  if (sources.length > 0) providers.push(regoProvider(sources, context, { bundle: bundled }));
  if (packs.length > 0) providers.push(packProvider(packs, context));
  return providers;
}

function regoProvider(sources: readonly RegoSource[], context: RuleContext, { bundle }: { bundle: boolean }): Provider {
  const program = buildProgram(sources, reportingTarget(sources, { bundle }), context.compile);
  const isLibrary = (name: string): boolean => /^policycheck\.\w+$/.test(name);
  const namespaces = program.facts.catalogue.filter(({ name, rules }) => rules.length > 0 || !isLibrary(name));
  return {
    available: namespaces.map(({ name, rules }) => ({
      name,
      hasRules: rules.length > 0,
      besideMain: name.startsWith("policycheck."),
    })),
    select(names, { notices }) {
      const selected = namespaces.filter(({ name }) => names.has(name));
      const withoutRules = namespaces.filter(({ rules }) => rules.length === 0);
      notices.push(...[...selected, ...withoutRules].flatMap((namespace) => namespace.notices));
      notices.push(...unknownMemberNotices([...selected, ...withoutRules], context.data));
      // What the program reads of data is known only for all its packages together.
      const runsAll = namespaces.every(({ name, rules }) => names.has(name) || rules.length === 0);
      if (runsAll) notices.push(...missingDataNotices(program, context.data));
      const portable = (): PortableRules => portableRego(sources, names, context.data, program.facts.reads);
      return { ...regoRules(program, selected, context), portable };
    },
  };
}

/** The user's Rego and the packs are compiled and tested apart. */
function regoTests({ rego: sources, packs, data, compile }: PolicySources, choice: TestChoice): TestRun[] {
  const runs: TestRun[] = [];
  // Rego without tests is not compiled, since loose files beside another kind's tests need not be one policy.
  if (sources.some(({ text }) => choice.coverage || text.includes("test_"))) {
    const run = runRegoTests(sources, { ...choice, data, compile });
    runs.push({ ...run, measured: run.measured.filter(({ file }) => !file.startsWith("builtin:")) });
  }
  if (packs.length > 0) {
    const shipped = { data: {}, compile: { cacheDir: compile.cacheDir } };
    runs.push(runRegoTests(packSources(packs, { tests: true }), { ...choice, ...shipped }));
  }
  return runs;
}
