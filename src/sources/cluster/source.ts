import { MAX_FILE_BYTES } from "../../input/limits.js";
import { UsageError } from "../../model/errors.js";
import { declareOptions } from "../../model/option.js";
import { LIST, SWITCH, TEXT } from "../../model/option-types.js";
import { runProgram } from "../../user-program.js";
import type { FetchingSource, ProgramContext } from "../source.js";
import { type Kubectl, listCluster } from "./list.js";
import { AuditNeeds } from "./needs.js";
import { dropRepeats } from "./repeats.js";

const OPTIONS = declareOptions({
  cluster: { type: SWITCH, help: "check the objects in a cluster that the rules are for, listed with kubectl" },
  context: { type: TEXT, argument: "name", help: "the kubeconfig context for --cluster" },
  kinds: {
    type: LIST,
    argument: "kinds",
    help: "the kinds that --cluster checks, as kubectl names them, or * (default: those that the rules name)",
  },
});

export const cluster: FetchingSource<typeof OPTIONS> = {
  name: "cluster",
  options: OPTIONS,
  needsResources: true,
  fetcher(options, programContext) {
    const given = (["context", "kinds"] as const).find((name) => options[name] !== undefined);
    if (given && !options.cluster) throw new UsageError(`--${given} needs --cluster`);
    if (!options.cluster) return undefined;
    // kubectl takes an empty name for the current context, so an unset variable would audit the wrong cluster.
    if (options.context === "") throw new UsageError("--context is empty");
    const kubectl = kubectlFor(options.context, programContext);
    return async (ruleSets, diagnostics, { combine = false }) => {
      const needs = new AuditNeeds(ruleSets, options.kinds, combine);
      const files = await listCluster(needs, kubectl, diagnostics);
      return [{ ruleSets, files, condense: (results) => dropRepeats(results, files, needs.isFor.bind(needs)) }];
    };
  },
};

function kubectlFor(kubeContext: string | undefined, context: ProgramContext): Kubectl {
  return async (args) => {
    const all = kubeContext === undefined ? args : [...args, `--context=${kubeContext}`];
    const run = await runProgram("kubectl", all, { ...context, mostBytes: MAX_FILE_BYTES });
    if (run.failure?.cause === "missing") throw new UsageError("--cluster needs kubectl, which is not on the PATH");
    return run;
  };
}
