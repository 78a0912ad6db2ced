import type { Command } from "commander";
import type { Checker } from "../check/load.js";
import type { GatekeeperOptions } from "../gatekeeper/provider.js";
import type { InputFile } from "../model/document.js";
import { UsageError } from "../model/errors.js";
import type { Diagnostics } from "../model/report.js";
import { commaList } from "./flags.js";
import { listCluster } from "./gatekeeper-cluster.js";

export interface GatekeeperFlags extends GatekeeperOptions {
  cluster?: boolean;
  context?: string;
}

export function addGatekeeperFlags(command: Command): Command {
  return command
    .option("--inventory <path>", "Kubernetes objects that constraints can look up; they are not checked", commaList)
    .option("--default-namespace <name>", "the namespace that constraints see on objects that name none")
    .option("--expand-workloads", "apply constraints on Pods to Deployments, Jobs and the other workloads")
    .option("--cluster", "check the objects in a cluster that the constraints need, listed with kubectl")
    .option("--context <name>", "the kubeconfig context for --cluster");
}

export function gatekeeperOptions({
  inventory,
  defaultNamespace,
  expandWorkloads,
}: GatekeeperFlags): GatekeeperOptions {
  return { inventory, defaultNamespace, expandWorkloads };
}

export function clusterFetch(
  { cluster, context, azure }: GatekeeperFlags & { azure?: boolean },
  paths: readonly string[],
): ((checker: Checker, options: unknown, diagnostics: Diagnostics) => Promise<InputFile[]>) | undefined {
  if (context !== undefined && !cluster) throw new UsageError("--context needs --cluster");
  if (!cluster) return undefined;
  // kubectl takes an empty name for the current context, so an unset variable would audit the wrong cluster.
  if (context === "") throw new UsageError("--context is empty");
  if (azure) throw new UsageError("give either --cluster or --azure, not both");
  if (paths.length > 0) throw new UsageError("give either --cluster or paths to check, not both; policies go after -p");
  return (checker, _, diagnostics) => listCluster(checker, context, diagnostics);
}
