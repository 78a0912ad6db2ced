import { concealLines } from "../../check/secrets/conceal.js";
import type { PolicycheckError } from "../../model/errors.js";
import type { Finding } from "../../model/finding.js";
import type { Notice } from "../../model/notice.js";
import { whyItFails } from "./assertion.js";
import { attempt } from "./attempt.js";
import { type Constraint, readConstraint } from "./constraint.js";
import { definitionsIn } from "./definitions.js";
import { type Expansion, readExpansion } from "./expansion.js";
import type { Field } from "./field.js";
import { fileIn, onlyDefinition, pathIn, type SuiteCase, type SuiteTest } from "./suite.js";
import { runCase, type Setting } from "./suite-case.js";
import type { Ready } from "./suite-templates.js";
import type { Template } from "./template.js";
import { validateParameters } from "./validate-parameters.js";

/** What became of a case, or of a test that has none. */
export interface Judgement {
  name: string;
  field: Field;
  /** Absent for a pass. */
  fault?: Pick<Finding, "level" | "explanation"> & { at: Field };
  prints?: string[];
  notices?: Notice[];
}

/** Throws when no case can run. A case that cannot run is an error among the others' judgements. */
export function runTest(
  { field, name, skip, invalid, cases }: SuiteTest,
  ready: (reference: Field) => Ready,
  cwd: string | undefined,
): (Judgement | PolicycheckError)[] {
  if (skip)
    return cases.length > 0 ? cases.map((each) => skipped(`${name}/${each.name}`, each.field)) : [skipped(name, field)];
  const { template, reviewer } = ready(field.at("template"));
  // The constraint is read before it is validated, so that a missing file is an error and not an "invalid" constraint.
  const written = constraintField(field.at("constraint"), template, cwd);
  if (invalid) {
    if (attempt(() => validConstraint(written, template)) instanceof Error) return [{ name, field }];
    const explanation = ["expected the constraint to be refused, and it is valid"];
    return [{ name, field, fault: { level: "failure", at: field.at("invalid"), explanation } }];
  }
  const constraint = validConstraint(written, template);
  const setting = { constraint, expansions: expansionsOf(field.at("expansion"), cwd), reviewer, cwd };
  if (cases.length === 0) return [{ name, field }];
  return cases.map((each) => {
    const fullName = `${name}/${each.name}`;
    return each.skip ? skipped(fullName, each.field) : attempt(() => judge(fullName, each, setting));
  });
}

function skipped(name: string, field: Field): Judgement {
  return { name, field, fault: { level: "skipped", at: field } };
}

function constraintField(reference: Field, { kind }: Template, cwd: string | undefined): Field {
  const { field } = onlyDefinition(reference, "constraints", cwd);
  if (field.at("kind").value === kind) return field;
  return field.at("kind").fail(`the test's template defines the kind ${kind}, not this one`);
}

function validConstraint(field: Field, template: Template): Constraint {
  const constraint = readConstraint(field, template);
  validateParameters([constraint], undefined);
  return constraint;
}

function expansionsOf(reference: Field, cwd: string | undefined): Expansion[] {
  if (!reference.text()) return [];
  const found = definitionsIn(fileIn(reference, cwd)).filter(({ group }) => group === "expansion");
  if (found.length === 0) reference.fail(`${pathIn(reference)} holds no ExpansionTemplate`);
  return found.map(({ field }) => readExpansion(field));
}

function judge(name: string, { field, assertions }: SuiteCase, setting: Setting): Judgement {
  if (assertions.length === 0) field.fail("this case has no assertions, so it could never fail");
  const { messages, matched, prints: printed, seen } = runCase(field, setting);
  const prints = concealLines(printed, seen);
  const notices = setting.reviewer.notices.splice(0);
  const failed = assertions.flatMap((assertion) => {
    const why = whyItFails(assertion, messages);
    return why === undefined ? [] : [{ why, at: assertion.field }];
  });
  if (failed[0] === undefined) return { name, field, prints, notices };
  const violations = concealLines(messages, seen).map((message) => `violation: ${message}`);
  const explanation = [...failed.map(({ why }) => why), ...violations];
  if (!matched) explanation.push(`${setting.constraint.id} does not apply to ${pathIn(field.at("object"))}`);
  return { name, field, prints, notices, fault: { level: "failure", at: failed[0].at, explanation } };
}
