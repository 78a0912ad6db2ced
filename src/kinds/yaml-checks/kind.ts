import type { NamespaceResult, RuleSet, Violation } from "../../check/rule-set.js";
import { isTerraformPlan } from "../../domains/terraform/plan.js";
import type { Evaluator } from "../../engine/evaluator.js";
import type { Document } from "../../model/document.js";
import { EvaluationError } from "../../model/errors.js";
import type { Notice } from "../../model/notice.js";
import { isObject, type Json, type Path, type RegoSet, type Value } from "../../model/value.js";
import type { PolicyFile } from "../../policy/files.js";
import type { HasPortableRules } from "../../policy/portable.js";
import { InputFit } from "../input-fit.js";
import type { PolicyKind, Provider, RuleContext } from "../kind.js";
import { compileChecks, dataOf, fieldsFoundBy, MISCOUNTS, OUTCOMES } from "./compile.js";
import { SpareDocuments } from "./counts.js";
import { holdsChecks } from "./find.js";
import { portableChecks } from "./portable.js";
import { CHECKS_NAMESPACE, type Check, readChecks } from "./read.js";
import { UnseenFields } from "./unseen-fields.js";

interface Found {
  msg: string;
  /** False when a value that decides the matter could not be read. */
  certain: boolean;
  path?: Path;
  /** The path of the resource. */
  resource?: Path;
}

/** Gives each entrypoint's array. They share one copy of the input. */
type Evaluate = (entrypoints: readonly string[], input: Json) => Value[][];

const DOMAINS_CHECKED = ["azure", "kubernetes", "terraform"];

export const yamlChecks = {
  description: "YAML checks",
  extensions: ["yaml", "yml", "json"],
  options: {},
  claims: holdsChecks,
  providers: ({ others }, context) => yamlCheckProviders(others, context),
} satisfies PolicyKind;

/** The YAML checks among `files`: one provider for single resources, and one for counts across all the inputs. */
function yamlCheckProviders(files: readonly PolicyFile[], { host, compile }: RuleContext): Provider[] {
  const checks = readChecks(files);
  if (checks.length === 0) return [];
  const program = compileChecks(checks, compile);
  let evaluator: Evaluator | undefined;
  const evaluate: Evaluate = (entrypoints, input) => {
    evaluator ??= program.evaluator(host, dataOf(checks));
    const results = evaluator.evaluate(entrypoints.map((entrypoint) => ({ entrypoint, input })));
    if (results.includes(undefined)) throw new EvaluationError("the YAML checks gave no verdict on this document");
    return results as Value[][];
  };
  const available = [{ name: CHECKS_NAMESPACE, hasRules: true, besideMain: true }];
  const spare = checks.some(({ bounds }) => bounds.length > 0) ? new SpareDocuments(checks) : undefined;
  return [
    { available, select: () => resourceRules(checks, evaluate, spare) },
    ...(spare ? [{ available, select: () => countRules(checks, evaluate, spare) }] : []),
  ];
}

function resourceRules(
  checks: readonly Check[],
  evaluate: Evaluate,
  spare: SpareDocuments | undefined,
): RuleSet & HasPortableRules {
  const fit = new InputFit(CHECKS_NAMESPACE, [], true);
  const used = new Set<Check>();
  const unseenFields = new UnseenFields(checks);
  return {
    rules: checks.map(({ rule }) => rule),
    domains: DOMAINS_CHECKED,
    prefersRendered: true,
    combines: false,
    portable: () => portableChecks(checks),
    wantedReports: checks.flatMap(({ report, rule }) => (report ? [{ format: report, file: rule.file }] : [])),
    check(document) {
      fit.note(document);
      const { open } = unseenFields;
      const [outcomes = [], ...fieldsFound] = evaluate([OUTCOMES, ...open.map(fieldsFoundBy)], document.value);
      const present = outcomes[0] as number;
      const matchedBy = (check: number): number => outcomes[1 + 2 * check] as number;
      spare?.note(document.value, matchedBy);
      if (present === 0 && !isCollection(document)) return [];
      // A plan or a List with no resources has nothing that a check could have missed.
      const result: NamespaceResult = {
        namespace: CHECKS_NAMESPACE,
        successes: 0,
        violations: [],
        unmatched: present > 0,
      };
      for (const [i, check] of checks.entries()) {
        // A check that something is absent tests every resource.
        const tested = check.fault === "exists" ? present : matchedBy(i);
        if (tested === 0) continue;
        used.add(check);
        result.unmatched = false;
        const findings = findingsIn(outcomes[2 + 2 * i]);
        const faulty =
          findings.length < 2 ? findings.length : new Set(findings.map(({ resource }) => `${resource}`)).size;
        if (check.fault !== "none") result.successes += tested - faulty;
        for (const found of findings) result.violations.push(violationOf(check, found));
        const fields = fieldsFound[open.indexOf(i)] as boolean[] | undefined;
        // A check that reports something is seen to work, and its message names the field.
        if (fields) unseenFields.note(check, findings.length > 0 ? fields.map(() => true) : fields);
      }
      return [result];
    },
    finish() {
      const idle = checks.filter((check) => !used.has(check) && check.bounds.length === 0);
      used.clear();
      spare?.reset();
      return { rules: idle.map(({ rule }) => rule.id), notices: [...idle.map(idleNotice), ...unseenFields.finish()] };
    },
  };
}

function idleNotice({ rule, scopeText }: Check): Notice {
  const message = `"${rule.title}" checked nothing: the inputs hold no resource${scopeText}`;
  return {
    code: "idle-rule",
    message,
    plural: "checks found no resource in their scope",
    file: rule.file,
    line: rule.line,
    rule: rule.id,
  };
}

/** A plan or a List may hold no resource and still be what the checks are for. */
function isCollection({ value }: Document): boolean {
  return isTerraformPlan(value) || (isObject(value) && String(value.kind).endsWith("List"));
}

/** A count belongs to no input, so its finding points at the check. */
function countRules(checks: readonly Check[], evaluate: Evaluate, spare: SpareDocuments): RuleSet {
  const miscountsIn = (input: Json): Found[][] => evaluate([MISCOUNTS], input).flat().map(findingsIn);
  return {
    rules: [],
    domains: DOMAINS_CHECKED,
    prefersRendered: true,
    combines: "always",
    check({ value }) {
      const amongFewer = miscountsIn(spare.removedFrom(value));
      const miscounts = amongFewer.some((findings) => findings.length > 0) ? miscountsIn(value) : amongFewer;
      const violations = checks.flatMap((check, i) => {
        const location = { file: check.rule.file as string, line: check.rule.line };
        return (miscounts[i] as Found[]).map((found) => ({ ...violationOf(check, found), location }));
      });
      const successes = checks.filter(({ bounds }, i) => bounds.length > 0 && miscounts[i]?.length === 0).length;
      return [{ namespace: CHECKS_NAMESPACE, successes, violations }];
    },
  };
}

function findingsIn(set: Value | undefined): Found[] {
  return (set as RegoSet).members as never;
}

function violationOf({ rule, level }: Check, { msg, certain, path }: Found): Violation {
  return { level: certain ? level : "warning", message: `${msg} (${rule.title})`, rule, path };
}
