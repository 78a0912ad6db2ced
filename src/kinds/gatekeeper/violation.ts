import type { Violation } from "../../check/rule-set.js";
import { mapDerivations } from "../../engine/clues.js";
import type { Resource } from "../../model/finding.js";
import { toPlain } from "../../model/plain.js";
import type { Rule } from "../../model/rule.js";
import type { Json, Path } from "../../model/value.js";
import { type Action, LEVELS } from "./action.js";
import { type Constraint, NAMESPACE } from "./constraint.js";
import type { Request } from "./request.js";
import { attributed, type Breach, type Reviewer } from "./reviewer.js";
import { annotationOf } from "./template.js";

interface About {
  rule: Rule;
  resource: Resource;
  /** Where what was written starts in its document. */
  root: Path;
}

export function violationOf(
  breach: Breach,
  constraint: Constraint,
  request: Request,
  { rule, root, resource }: About,
): Violation {
  const action = request.generatedBy?.action ?? (constraint.action as Action);
  const fromRoot = (path: Path): Path => (root.length === 0 ? path : [...root, ...path]);
  const definitions = breach.lines.map((line) => (line === rule.line ? rule : { ...rule, line }));
  return {
    level: LEVELS[action],
    message: attributed(breach.message, request),
    rule: definitions[0] ?? rule,
    definitions,
    resource,
    metadata: { details: toPlain(breach.details) as Json },
    action,
    path: fromRoot(request.root),
    derivations: () =>
      mapDerivations(breach.derivations(), (clues) => clues.map((clue) => ({ ...clue, path: fromRoot(clue.path) }))),
  };
}

export function ruleOf({ id, template }: Constraint, reviewer: Reviewer): Rule {
  const { file, line } = reviewer.compiled(template);
  const title = annotationOf(template, "metadata.gatekeeper.sh/title");
  return { id, namespace: NAMESPACE, title, description: annotationOf(template, "description"), file, line };
}
