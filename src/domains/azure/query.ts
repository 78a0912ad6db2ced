import type { PolicyFile } from "../../policy/files.js";

/** The format of the documents that answer a query: one for each row under the query's path, or one null for no rows. */
export const ROW_FORMAT = "kql";

/** A rule set whose checks Azure Resource Graph answers. */
export interface AsksResourceGraph {
  readonly queries: readonly PolicyFile[];
}

export function queriesOf(ruleSet: object): readonly PolicyFile[] | undefined {
  return (ruleSet as Partial<AsksResourceGraph>).queries;
}
