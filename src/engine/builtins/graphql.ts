import { isObject, type Value } from "../../model/value.js";
import type { Builtin } from "./builtin.js";

/** The keys that mark an operation, a fragment and a variable definition. */
const QUERY_NODE_KEYS = ["Operation", "TypeCondition", "Variable"];

/**
 * OPA's newest GraphQL parser adds `"Description": ""` to the nodes of a query. conftest and Gatekeeper
 * do not, and a policy of theirs that compares nodes must keep its verdict.
 */
function dropEmptyDescriptions(node: Value | undefined): void {
  if (!Array.isArray(node) && !isObject(node)) return;
  if (isObject(node) && node.Description === "" && QUERY_NODE_KEYS.some((key) => key in node)) delete node.Description;
  for (const child of Object.values(node)) dropEmptyDescriptions(child);
}

function queryParser(name: string): [string, Builtin] {
  const parse: Builtin = (args, context) => {
    const tree = context.callOpa(name, args);
    dropEmptyDescriptions(tree);
    return tree;
  };
  return [name, parse];
}

export const graphql: Record<string, Builtin> = Object.fromEntries(
  ["graphql.parse", "graphql.parse_and_verify", "graphql.parse_query"].map(queryParser),
);
