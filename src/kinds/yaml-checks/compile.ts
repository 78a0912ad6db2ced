import type { JsonObject } from "../../model/value.js";
import { shippedSources, withLibraries } from "../../policy/packs.js";
import { buildProgram, type Program, type ProgramOptions, type Target } from "../../policy/program.js";
import type { RegoSource } from "../../toolchain/protocol.js";
import { CHECKS_NAMESPACE, type Check } from "./read.js";

/**
 * Gives one flat array for a document, which is the cheapest result to read: how many resources it holds, and then for each
 * check how many of them are in scope, and its findings.
 */
export const OUTCOMES = "outcomes";
/** Gives, for all the documents combined, each check's findings about its counts. */
export const MISCOUNTS = "miscounts";

/** Gives, for each of one check's conditions, whether a resource of the document has the field. */
export function fieldsFoundBy(check: number): string {
  return `fields_found_${check}`;
}

export const LIBRARY_IMPORT = "import data.policycheck.yaml_checks as checks";

/** `--strict` and `--capabilities` are about the user's own Rego, so they do not apply. */
export function compileChecks(checks: readonly Check[], { cacheDir, crossCheck }: ProgramOptions): Program<null> {
  const generated: RegoSource = { path: "yaml-checks.rego", text: regoOf(checks), version: "v1" };
  const names = [OUTCOMES, MISCOUNTS, ...checks.map((_, i) => fieldsFoundBy(i))];
  const entrypoints = names.map((name) => ({ name, ref: `data.${CHECKS_NAMESPACE}.${name}` }));
  const target: Target<null> = { key: "yaml-checks", choose: () => ({ entrypoints, catalogue: null }) };
  return buildProgram(withLibraries([generated, ...shippedSources("yaml-checks")]), target, {
    cacheDir,
    crossCheck,
    isBuiltIn: true,
  });
}

/**
 * What the user wrote reaches the module as its data, never as Rego text. The data stays in the module's memory,
 * where a literal would be built again for every document.
 */
export function dataOf(checks: readonly Check[]): JsonObject {
  return { checks: checks.map(({ scope, conditions, bounds }) => ({ scope, conditions, bounds })) };
}

function regoOf(checks: readonly Check[]): string {
  const outcomes = checks.map((_, i) => `count(members_${i}), findings_${i}`);
  const fields = checks.map(
    (_, i) => `${fieldsFoundBy(i)} := checks.fields_found(members_${i}, data.checks[${i}].conditions)`,
  );
  const miscounts = checks.map(({ bounds }, i) =>
    bounds.length > 0 ? `checks.miscounts(members_${i}, data.checks[${i}].bounds)` : "set()",
  );
  return [
    `package ${CHECKS_NAMESPACE}`,
    LIBRARY_IMPORT,
    ...checks.flatMap((check, i) => findingsRules(check, `_${i}`, `data.checks[${i}]`)),
    `${OUTCOMES} := [count(checks.resources), ${outcomes.join(", ")}]`,
    ...fields,
    `${MISCOUNTS} := [${miscounts.join(", ")}]`,
  ].join("\n\n");
}

/** The rules `members` and `findings`, with a suffix on their names. `data` is the reference to the check's data. */
export function findingsRules(check: Check, suffix: string, data: string): string[] {
  const members = `members${suffix}`;
  return [
    `${members} := checks.members(checks.resources, ${data}.scope)`,
    `findings${suffix} ${findingsOf(check, members, data)}`,
  ];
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
