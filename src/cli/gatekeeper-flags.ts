import type { Command } from "commander";
import { UsageError } from "../errors.js";
import type { GatekeeperOptions } from "../gatekeeper/provider.js";
import { commaList } from "./flags.js";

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

export function gatekeeperOptions(flags: GatekeeperFlags, paths: readonly string[]): GatekeeperOptions {
  const { inventory, defaultNamespace, expandWorkloads, cluster, context } = flags;
  if (context !== undefined && !cluster) throw new UsageError("--context needs --cluster");
  // kubectl would take an empty name for the current context, and an unset variable would audit the wrong cluster.
  if (context === "") throw new UsageError("--context is empty");
  if (cluster && paths.length > 0) throw new UsageError("give either --cluster or paths to check, not both");
  return { inventory, defaultNamespace, expandWorkloads };
}
