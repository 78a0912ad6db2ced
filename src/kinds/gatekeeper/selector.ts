import type { JsonObject } from "../../model/value.js";
import type { Field } from "./field.js";

const OPERATORS = ["In", "NotIn", "Exists", "DoesNotExist"] as const;

interface Requirement {
  key: string;
  operator: (typeof OPERATORS)[number];
  values: string[];
}

/** A Kubernetes label selector. An empty one selects everything. */
export type Selector = readonly Requirement[];

export function readSelector(field: Field): Selector {
  field.allowOnly(["matchLabels", "matchExpressions"]);
  const labels = field.at("matchLabels");
  return [
    ...labels.keys().map((key): Requirement => ({ key, operator: "In", values: [labels.at(key).text() ?? ""] })),
    ...field.at("matchExpressions").items().map(readRequirement),
  ];
}

function readRequirement(field: Field): Requirement {
  field.allowOnly(["key", "operator", "values"]);
  const key = field.at("key").requiredText();
  const operator = field.at("operator").oneOf(OPERATORS) ?? field.fail(`${field.name} has no operator`);
  const values = field.at("values").texts();
  const takesValues = operator === "In" || operator === "NotIn";
  if (takesValues !== values.length > 0) {
    field.fail(`${field.name} has the operator ${operator}, which ${takesValues ? "needs" : "takes no"} values`);
  }
  return { key, operator, values };
}

export function selects(selector: Selector, labels: JsonObject): boolean {
  return selector.every(({ key, operator, values }) => {
    const exists = Object.hasOwn(labels, key);
    if (operator === "Exists" || operator === "DoesNotExist") return exists === (operator === "Exists");
    return (exists && values.includes(String(labels[key] ?? ""))) === (operator === "In");
  });
}
