import type { Notice } from "../../model/notice.js";
import { compareValues } from "../../model/order.js";
import { GATOR_POINT } from "./action.js";
import { type Constraint, readConstraint } from "./constraint.js";
import type { Definition } from "./definitions.js";
import { type Expansion, readExpansion } from "./expansion.js";
import type { Field } from "./field.js";
import { unappliedDefaults } from "./parameters.js";
import { readTemplate, type Template } from "./template.js";

export interface Policies {
  templates: Template[];
  /** Those that are enforced here, and those that are not. */
  constraints: Constraint[];
  expansions: Expansion[];
  notices: Notice[];
}

export function readPolicies(definitions: readonly Definition[], point = GATOR_POINT): Policies {
  const notices: Notice[] = [];
  const inGroup = (wanted: string): Definition[] => withoutCopies(definitions.filter(({ group }) => group === wanted));
  const templates = refuseNamesakes(inGroup("templates")).map(readTemplate);
  const expansions = refuseNamesakes(inGroup("expansion")).map(({ field }) => readExpansion(field));
  const constraints = inGroup("constraints").map(({ field }) =>
    readConstraint(field, templateOf(field, templates), point),
  );
  const firsts = new Map(constraints.toReversed().map((constraint) => [constraint.id, constraint]));
  for (const constraint of constraints) {
    const { id, field } = constraint;
    const note = (code: string, text: string): number =>
      notices.push({ code, message: `${id} ${text}`, file: field.document.file, rule: id });
    const first = firsts.get(constraint.id) as Constraint;
    const defaults = unappliedDefaults(constraint.field.at("spec", "parameters"), constraint.template);
    if (first !== constraint)
      note("repeated-constraint", `is also in ${first.field.document.file}; both run, but a cluster keeps only one`);
    if (!constraint.action)
      note("other-enforcement-point", `does not run: its enforcement points are neither ${point} nor *`);
    if (defaults.length > 0)
      note(
        "unapplied-defaults",
        `gets no default for ${defaults.join(", ")}, here or in a cluster; add parameters: {}`,
      );
  }
  const [mutator] = inGroup("mutations");
  if (mutator)
    notices.push({
      code: "mutators-not-applied",
      message: "mutators are not applied: objects are checked as written",
      ...mutator.field.place(),
    });
  return { templates, constraints, expansions, notices };
}

function templateOf(constraint: Field, templates: readonly Template[]): Template {
  const kind = constraint.at("kind").requiredText();
  const template = templates.find((candidate) => candidate.kind === kind);
  if (template) return template;
  const near = templates.find((candidate) => candidate.kind.toLowerCase() === kind.toLowerCase());
  const fix = near ? `did you mean ${near.kind}?` : "add it to the policies";
  return constraint.at("kind").fail(`no ConstraintTemplate defines the kind ${kind}; ${fix}`);
}

function nameOf({ field }: Definition): string {
  return `${field.at("kind").value} ${field.at("metadata", "name").value}`;
}

/** A definition that is repeated word for word counts once. */
function withoutCopies(definitions: readonly Definition[]): Definition[] {
  const specOf = ({ field }: Definition) => field.at("spec").value ?? null;
  const byName = new Map<string, Definition[]>();
  return definitions.filter((definition) => {
    const namesakes = byName.get(nameOf(definition)) ?? [];
    byName.set(nameOf(definition), [...namesakes, definition]);
    return namesakes.every((other) => compareValues(specOf(other), specOf(definition)) !== 0);
  });
}

function refuseNamesakes(definitions: Definition[]): Definition[] {
  const files = new Map<string, string>();
  for (const definition of definitions) {
    const name = nameOf(definition);
    if (files.has(name)) definition.field.fail(`a different ${name} is in ${files.get(name)}; keep one of them`);
    files.set(name, definition.field.document.file);
  }
  return definitions;
}
