import type { NamespaceResult, RuleSet, Violation } from "../../check/rule-set.js";
import { isTerraformPlan } from "../../domains/terraform/plan.js";
import type { Evaluator } from "../../engine/evaluator.js";
import type { Document } from "../../model/document.js";
import { EvaluationError } from "../../model/errors.js";
import type { Notice } from "../../model/notice.js";
import { toPlain } from "../../model/plain.js";
import { isObject, type Path } from "../../model/value.js";
import type { PolicyFile } from "../../policy/files.js";
import type { HasPortableRules } from "../../policy/portable.js";
import { InputFit } from "../input-fit.js";
import type { PolicyKind, Provider, RuleContext } from "../kind.js";
import { compileChecks, dataOf, FIELDS_FOUND, MISCOUNTS, OUTCOMES } from "./compile.js";
import { holdsChecks } from "./find.js";
import { portableChecks } from "./portable.js";
import { CHECKS_NAMESPACE, type Check, readChecks } from "./read.js";
import { UnseenFields } from "./unseen-fields.js";

interface Found {
  msg: string;
  /** False when a value that decides the matter could not be read. */
  certain: boolean;
  path?: Path;
}

interface CheckTally {
  findings: Found[];
  /** How many resources the document holds, how many of those are in scope, and how many of those have findings. */
  present: number;
  matched: number;
  faulty: number;
}

type Evaluate = <Entry>(entrypoint: string, document: Document) => Entry[];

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
  const evaluate: Evaluate = (entrypoint, { value: input }) => {
    evaluator ??= program.evaluator(host, dataOf(checks));
    const [entries] = evaluator.evaluate([{ entrypoint, input }]);
    if (entries === undefined) throw new EvaluationError("the YAML checks gave no verdict on this document");
    return toPlain(entries) as never;
  };
  const available = [{ name: CHECKS_NAMESPACE, hasRules: true, besideMain: true }];
  const kinds = checks.some(({ bounds }) => bounds.length > 0) ? [resourceRules, countRules] : [resourceRules];
  return kinds.map((kind) => ({ available, select: () => kind(checks, evaluate) }));
}

function resourceRules(checks: readonly Check[], evaluate: Evaluate): RuleSet & HasPortableRules {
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
      const tallies = evaluate<CheckTally>(OUTCOMES, document);
      if (tallies[0]?.present === 0 && !isCollection(document)) return [];
      unseenFields.note(tallies, () => evaluate<boolean[]>(FIELDS_FOUND, document));
      // A plan or a List with no resources has nothing that a check could have missed.
      const unmatched = tallies[0]?.present !== 0;
      const result: NamespaceResult = { namespace: CHECKS_NAMESPACE, successes: 0, violations: [], unmatched };
      for (const [i, { findings, present, matched, faulty }] of tallies.entries()) {
        const check = checks[i] as Check;
        // A check that something is absent tests every resource.
        const tested = check.fault === "exists" ? present : matched;
        if (tested > 0) {
          used.add(check);
          result.unmatched = false;
        }
        if (check.fault !== "none") result.successes += tested - faulty;
        for (const found of findings) result.violations.push(violationOf(check, found));
      }
      return [result];
    },
    finish() {
      const idle = checks.filter((check) => !used.has(check) && check.bounds.length === 0);
      used.clear();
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
function countRules(checks: readonly Check[], evaluate: Evaluate): RuleSet {
  return {
    rules: [],
    domains: DOMAINS_CHECKED,
    prefersRendered: true,
    combines: "always",
    check(combined) {
      const miscounts = evaluate<Found[]>(MISCOUNTS, combined);
      const violations = checks.flatMap((check, i) => {
        const location = { file: check.rule.file as string, line: check.rule.line };
        return (miscounts[i] as Found[]).map((found) => ({ ...violationOf(check, found), location }));
      });
      const successes = checks.filter(({ bounds }, i) => bounds.length > 0 && miscounts[i]?.length === 0).length;
      return [{ namespace: CHECKS_NAMESPACE, successes, violations }];
    },
  };
}

function violationOf({ rule, level }: Check, { msg, certain, path }: Found): Violation {
  return { level: certain ? level : "warning", message: `${msg} (${rule.title})`, rule, path };
}
