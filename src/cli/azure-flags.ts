import type { Command } from "commander";
import { fetchFromAzure } from "../azure/deployed.js";
import { checkSubscriptions } from "../azure/graph.js";
import type { Fetch } from "../check/run.js";
import { UsageError } from "../model/errors.js";
import { commaList } from "./flags.js";

export interface AzureFlags {
  azure?: boolean;
  subscription?: string[];
}

export function addAzureFlags(command: Command): Command {
  return command
    .option("--azure", "check the resources deployed in Azure, through `az graph query`, and run .kql checks")
    .option("--subscription <id>", "an Azure subscription to check (default: all that the login can read)", commaList);
}

export function azureFetch({ azure, subscription }: AzureFlags, paths: readonly string[]): Fetch | undefined {
  if (subscription && !azure) throw new UsageError("--subscription needs --azure");
  if (!azure) return undefined;
  if (paths.length > 0) throw new UsageError("give either --azure or paths to check, not both; policies go after -p");
  checkSubscriptions(subscription ?? []);
  return fetchFromAzure({ subscriptions: subscription, env: process.env });
}
