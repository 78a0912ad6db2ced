import type { Level } from "../../model/finding.js";
import type { Field } from "./field.js";

/** Gravest first. */
export const ACTIONS = ["deny", "warn", "dryrun"] as const;
export type Action = (typeof ACTIONS)[number];

export const LEVELS: Readonly<Record<Action, Level>> = { deny: "failure", warn: "warning", dryrun: "dryrun" };

/** Files are checked at gator's enforcement point, and a cluster and its requests at those of Gatekeeper itself. */
export const GATOR_POINT = "gator.gatekeeper.sh";
export const AUDIT_POINT = "audit.gatekeeper.sh";
export const WEBHOOK_POINT = "validation.gatekeeper.sh";
const POINTS = ["*", GATOR_POINT, WEBHOOK_POINT, AUDIT_POINT, "vap.k8s.io"];

/** Undefined for a scoped constraint that is enforced only at other points. */
export function readAction(spec: Field, ourPoint: string): Action | undefined {
  const action = spec.at("enforcementAction").oneOf([...ACTIONS, "scoped"]) ?? "deny";
  if (action !== "scoped") return action;
  const scoped = spec.at("scopedEnforcementActions").items();
  if (scoped.length === 0) spec.at("enforcementAction").fail("a scoped constraint needs spec.scopedEnforcementActions");
  const ours = scoped.map((entry) => actionAt(ourPoint, entry));
  return ACTIONS.find((candidate) => ours.includes(candidate));
}

function actionAt(ourPoint: string, entry: Field): Action | undefined {
  entry.allowOnly(["action", "enforcementPoints"]);
  const action = entry.at("action").oneOf(ACTIONS) ?? entry.fail(`${entry.name} has no action`);
  const points = entry
    .at("enforcementPoints")
    .items()
    .map((point) => point.allowOnly(["name"]).at("name").oneOf(POINTS) ?? point.fail(`${point.name} has no name`));
  if (points.length === 0) entry.fail(`${entry.name} has no enforcementPoints`);
  return points.includes("*") || points.includes(ourPoint) ? action : undefined;
}
