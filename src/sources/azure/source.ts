import { queriesOf, ROW_FORMAT } from "../../domains/azure/query.js";
import { type InputFile, textlessFile } from "../../model/document.js";
import { InputError, PolicycheckError, PolicyError, UsageError } from "../../model/errors.js";
import { declareOptions } from "../../model/option.js";
import { LIST, SWITCH } from "../../model/option-types.js";
import { compareStrings } from "../../model/order.js";
import type { Diagnostics } from "../../model/report.js";
import type { JsonObject } from "../../model/value.js";
import type { PolicyFile } from "../../policy/files.js";
import type { FetchedGroup, Fetcher, FetchingSource } from "../source.js";
import { type AzureOptions, checkSubscriptions, queryGraph, type Rows } from "./graph.js";

/** The name that deployed resources are reported under, in place of a file's. */
const DEPLOYED = "azure";
const ALL_RESOURCES = "Resources | order by id asc";
const CHECK_ACCESS = "check the subscription id, and that the account has the Reader role";

const OPTIONS = declareOptions({
  azure: { type: SWITCH, help: "check the resources deployed in Azure, through `az graph query`, and run .kql checks" },
  subscription: {
    type: LIST,
    argument: "id",
    help: "an Azure subscription to check (default: all in `az account list`)",
  },
});

export const deployedAzure: FetchingSource<typeof OPTIONS> = {
  name: "azure",
  options: OPTIONS,
  fetcher({ azure, subscription }, context) {
    if (subscription && !azure) throw new UsageError("--subscription needs --azure");
    checkSubscriptions(subscription ?? []);
    return azure ? azureFetcher({ ...context, subscriptions: subscription }) : undefined;
  },
};

/** Gives each .kql query its own rows, and all other rules the deployed resources, which it asks for once. */
function azureFetcher(options: AzureOptions): Fetcher {
  let deployed: InputFile | undefined;
  return async (ruleSets, diagnostics) => {
    const groups: FetchedGroup[] = [];
    const others = ruleSets.filter((ruleSet) => queriesOf(ruleSet) === undefined);
    if (others.length > 0) {
      deployed ??= await deployedResources(options, diagnostics);
      groups.push({ ruleSets: others, files: [deployed] });
    }
    for (const ruleSet of ruleSets) {
      for (const query of queriesOf(ruleSet) ?? [])
        groups.push({ ruleSets: [ruleSet], files: [await answerTo(query, options, diagnostics)] });
    }
    return groups;
  };
}

async function deployedResources(options: AzureOptions, diagnostics: Diagnostics): Promise<InputFile> {
  const { rows, gap } = await queryGraph(ALL_RESOURCES, options);
  if (gap) diagnostics.errors.push({ file: DEPLOYED, message: gap });
  else if (rows.length === 0)
    throw new InputError(`Azure returned no resources, so none were checked; ${CHECK_ACCESS}`);
  const idOf = ({ id }: JsonObject): string => String(id).toLowerCase();
  rows.sort((a, b) => compareStrings(idOf(a), idOf(b)));
  // Azure passes over a subscription that it cannot read, if it can read another.
  const read = new Set(rows.map((row) => idOf(row).split("/")[2]));
  const notices = (options.subscriptions ?? [])
    .filter((subscription) => !read.has(subscription.toLowerCase()))
    .map((subscription) => ({
      code: "empty-subscription",
      message: `Azure returned no resources for the subscription ${subscription}; ${CHECK_ACCESS}`,
    }));
  return { ...textlessFile(DEPLOYED, rows), notices };
}

/** A query that fails is one error among the results. */
async function answerTo(query: PolicyFile, options: AzureOptions, diagnostics: Diagnostics): Promise<InputFile> {
  let answer: Rows;
  try {
    answer = await queryGraph(queryText(query), options);
  } catch (error) {
    if (!(error instanceof PolicycheckError)) throw error;
    answer = { rows: [], gap: error.reason };
  }
  const { rows, gap } = answer;
  if (gap) diagnostics.errors.push({ file: query.path, message: gap });
  return textlessFile(query.path, rows.length > 0 || gap ? rows : [null], ROW_FORMAT);
}

/** The text to give to az, which would read a leading `-` as a flag, and `@name` or `=@name` as a file to load. */
function queryText({ path, text }: PolicyFile): string {
  const query = text.trim();
  if (query.replace(/\/\/.*/g, "").trim() === "") throw new PolicyError("this file holds no query", { file: path });
  if (/^[-@]|^[^=]*=@(?!["'])|\0/.test(query)) {
    throw new PolicyError("az would not read this as a query; start with a table, and put a space in =@", {
      file: path,
    });
  }
  return query;
}
