import type { JsonObject } from "../../model/value.js";
import { shippedSources, withLibraries } from "../../policy/packs.js";
import { buildProgram, type Program, type ProgramOptions, type Target } from "../../policy/program.js";
import type { RegoSource } from "../../toolchain/protocol.js";
import { CHECKS_NAMESPACE, type Check } from "./read.js";

/** Each gives an array with one entry a check: for one document, and for all of them combined. */
export const OUTCOMES = "outcomes";
export const MISCOUNTS = "miscounts";
/** Gives, for each check and each of its conditions, whether a resource of one document has the field. */
export const FIELDS_FOUND = "fields_found";

export const LIBRARY_IMPORT = "import data.policycheck.yaml_checks as checks";

const TARGET: Target<null> = {
  key: "yaml-checks",
  choose: () => ({
    entrypoints: [OUTCOMES, MISCOUNTS, FIELDS_FOUND].map((name) => ({ name, ref: `data.${CHECKS_NAMESPACE}.${name}` })),
    catalogue: null,
  }),
};

/** `--strict` and `--capabilities` are about the user's own Rego, so they do not apply. */
export function compileChecks(checks: readonly Check[], { cacheDir }: ProgramOptions): Program<null> {
  const generated: RegoSource = { path: "yaml-checks.rego", text: regoOf(checks), version: "v1" };
  return buildProgram(withLibraries([generated, ...shippedSources("yaml-checks")]), TARGET, { cacheDir });
}

/**
 * What the user wrote reaches the module as its data, never as Rego text. The data stays in the module's memory,
 * where a literal would be built again for every document.
 */
export function dataOf(checks: readonly Check[]): JsonObject {
  return { checks: checks.map(({ scope, conditions, bounds }) => ({ scope, conditions, bounds })) };
}

function regoOf(checks: readonly Check[]): string {
  const outcomes = checks.map((_, i) => `checks.outcome(members_${i}, findings_${i})`);
  const fields = checks.map((_, i) => `checks.fields_found(members_${i}, data.checks[${i}].conditions)`);
  const miscounts = checks.map(({ bounds }, i) =>
    bounds.length > 0 ? `checks.miscounts(members_${i}, data.checks[${i}].bounds)` : "set()",
  );
  return [
    `package ${CHECKS_NAMESPACE}`,
    LIBRARY_IMPORT,
    ...checks.flatMap((check, i) => findingsRules(check, `_${i}`, `data.checks[${i}]`)),
    `${OUTCOMES} := [${outcomes.join(", ")}]`,
    `${FIELDS_FOUND} := [${fields.join(", ")}]`,
    `${MISCOUNTS} := [${miscounts.join(", ")}]`,
  ].join("\n\n");
}

/** The rules `members` and `findings`, with a suffix on their names. `data` is the reference to the check's data. */
export function findingsRules(check: Check, suffix: string, data: string): string[] {
  const members = `members${suffix}`;
  return [`${members} := checks.members(${data}.scope)`, `findings${suffix} ${findingsOf(check, members, data)}`];
}

function findingsOf({ fault, conditions }: Check, members: string, data: string): string {
  if (fault === "none") return ":= set()";
  if (fault === "exists") return `:= checks.intruders(${members})`;
  if (fault === "misses") return `:= checks.shortfalls(${members}, ${data}.conditions)`;
  const readings = conditions.map((_, n) => `reading_${n}`);
  const body = [
    `some member in ${members}`,
    ...conditions.flatMap((_, n) => [
      `readings_${n} := checks.readings(member.resource, ${data}.conditions[${n}])`,
      `readings_${n} != []`,
    ]),
    ...readings.flatMap((reading, n) => [
      `some ${reading} in readings_${n}`,
      `checks.same_items(${reading}, [${readings.slice(0, n).join(", ")}])`,
    ]),
  ];
  return `contains checks.offence(member, [${readings.join(", ")}]) if {\n\t${body.join("\n\t")}\n}`;
}
