import { checkInputs, type Outcome } from "../check/inputs.js";
import type { Fetch } from "../check/run.js";
import { type InputFile, textlessFile } from "../model/document.js";
import { InputError, PolicycheckError } from "../model/errors.js";
import { compareStrings } from "../model/order.js";
import type { JsonObject } from "../model/value.js";
import { type AzureOptions, queryGraph, type Rows } from "./graph.js";
import { isQueryRules, type Query, queryText, ROW_FORMAT } from "./kql.js";

/** The name that deployed resources are reported under, in place of a file's. */
const DEPLOYED = "azure";
const ALL_RESOURCES = "Resources | order by id asc";
const CHECK_ACCESS = "check the subscription id, and that the account has the Reader role";

/** Checks the rows of each .kql query, and gives all other rules the deployed resources, which it asks for once. */
export function fetchFromAzure(azure: AzureOptions): Fetch {
  let deployed: InputFile | undefined;
  return async ({ ruleSets }, options, outcome) => {
    const needsResources = !ruleSets.every(isQueryRules);
    if (needsResources) deployed ??= await deployedResources(azure, outcome);
    for (const ruleSet of ruleSets.filter(isQueryRules)) {
      for (const query of ruleSet.queries)
        checkInputs([ruleSet], [await answerTo(query, azure, outcome)], options, outcome);
    }
    return needsResources && deployed ? [deployed] : [];
  };
}

async function deployedResources(options: AzureOptions, outcome: Outcome): Promise<InputFile> {
  const { rows, gap } = await queryGraph(ALL_RESOURCES, options);
  if (gap) outcome.errors.push({ file: DEPLOYED, message: gap });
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
async function answerTo(query: Query, options: AzureOptions, outcome: Outcome): Promise<InputFile> {
  let answer: Rows;
  try {
    answer = await queryGraph(queryText(query), options);
  } catch (error) {
    if (!(error instanceof PolicycheckError)) throw error;
    answer = { rows: [], gap: error.reason };
  }
  const { rows, gap } = answer;
  if (gap) outcome.errors.push({ file: query.path, message: gap });
  return textlessFile(query.path, rows.length > 0 || gap ? rows : [null], ROW_FORMAT);
}
