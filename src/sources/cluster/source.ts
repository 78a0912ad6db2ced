import { clusterNeedsOf } from "../../domains/kubernetes/cluster-needs.js";
import { MAX_FILE_BYTES } from "../../input/limits.js";
import { UsageError } from "../../model/errors.js";
import { declareOptions } from "../../model/option.js";
import { SWITCH, TEXT } from "../../model/option-types.js";
import { runProgram } from "../program.js";
import type { FetchingSource, ProgramContext } from "../source.js";
import { type Kubectl, listCluster } from "./list.js";

const OPTIONS = declareOptions({
  cluster: { type: SWITCH, help: "check the objects in a cluster that the constraints need, listed with kubectl" },
  context: { type: TEXT, argument: "name", help: "the kubeconfig context for --cluster" },
});

export const cluster: FetchingSource<typeof OPTIONS> = {
  name: "cluster",
  options: OPTIONS,
  fetcher(options, programContext) {
    if (options.context !== undefined && !options.cluster) throw new UsageError("--context needs --cluster");
    if (!options.cluster) return undefined;
    // kubectl takes an empty name for the current context, so an unset variable would audit the wrong cluster.
    if (options.context === "") throw new UsageError("--context is empty");
    const kubectl = kubectlFor(options.context, programContext);
    return async (ruleSets, diagnostics) => {
      const needs = ruleSets.map(clusterNeedsOf).find(Boolean);
      if (needs) return [{ ruleSets, files: await listCluster(needs, kubectl, diagnostics) }];
      const fix = "name them with -p, or pipe `kubectl get ... -o json` into `policycheck test -`";
      throw new UsageError(`--cluster lists the kinds that Gatekeeper constraints need, and none is to run; ${fix}`);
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
