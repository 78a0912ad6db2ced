import { renderJson } from "../model/render.js";
import { EXCEPTION_TREE, LIBRARY_PACKAGE, RULE_TREE, refText } from "./rego-text.js";

/** Where a rule finds the admission request, as it does in policycheck's own webhook. */
export const REQUEST_PATH = ["policycheck", "request"];

export interface Entry {
  id: string;
  /** The keys of the rule in its tree. */
  path: readonly string[];
  exception: { path: readonly string[]; name: string } | undefined;
  /** The trees whose Rego reads the request. */
  requestReaders: readonly string[];
  /** The rule is not to see a Scale, an Eviction or the like. */
  skipsInstructions: boolean;
}

/** What these carry is an instruction, such as a Scale or an Eviction, and not the object that it is about. */
const INSTRUCTIONS = ["attach", "binding", "eviction", "exec", "log", "portforward", "proxy", "scale", "token"];

const EXCUSED = [
  "# An object that breaks the rule can still be deleted, and lose its finalizers.\n" +
    `${block("excused := found", ["is_leaving", "found := findings with input as input.review.oldObject"])} else := set()`,
  block("is_leaving", ['operation == "DELETE"']),
  block("is_leaving", [
    "input.review.oldObject.metadata.deletionTimestamp",
    'object.remove(input.review.object, ["metadata"]) == object.remove(input.review.oldObject, ["metadata"])',
  ]),
];

/**
 * A template's own module, which gives the rule the reviewed object as `input` and turns its messages into violations.
 * `with` does so for every library too, and leaves the rule's own uses of `with` as they are. It is valid as v0 and as v1.
 */
export function entryModule(entry: Entry): string {
  const { id, path, exception, skipsInstructions } = entry;
  const trees = exception ? [RULE_TREE, EXCEPTION_TREE] : [RULE_TREE];
  const excepted =
    exception && `members(members(${refText(EXCEPTION_TREE, exception.path)})[_])[_] == ${renderJson(exception.name)}`;
  const sections = [
    "package policycheck",
    "import future.keywords.contains\nimport future.keywords.if",
    trees.map((tree) => `import data.${LIBRARY_PACKAGE.join(".")}.${tree}`).join("\n"),
    block("violation contains finding", [
      ...(skipsInstructions ? ["not is_instruction"] : []),
      "found := reviewed - excused",
      "finding := found[_]",
    ]),
    'operation := object.get(input.review, "operation", "")',
    skipsInstructions &&
      block("is_instruction", [
        `input.review.subResource == [${INSTRUCTIONS.map((name) => `"${name}"`).join(", ")}][_]`,
      ]),
    reviewedRule(entry),
    // What a rule that reads the request says without one is no fault of the object.
    ...(entry.requestReaders.includes(RULE_TREE) ? ["excused := set()"] : EXCUSED),
    block("findings contains finding", [
      ...(excepted ? ["not is_excepted"] : []),
      `finding := violation_of(messages(${refText(RULE_TREE, path)})[_])`,
    ]),
    excepted && block("is_excepted", [excepted]),
    "members(collection) := [member | member := collection[_]]",
    "# What is not a collection of messages is reported too, so that a broken rule admits nothing.\n" +
      `${block("messages(value) := members(value)", ['{"set", "array"}[type_name(value)]'])} else := [[value]]`,
    [
      block('violation_of(member) := {"msg": member}', ["is_string(member)"]),
      block('{"msg": member.msg, "details": object.remove(member, ["msg"])}', ["is_string(member.msg)"]),
      `{"msg": sprintf("%s gave %v, which is not a message", [${renderJson(id)}, member])}`,
    ].join(" else := "),
  ];
  return `${sections.filter(Boolean).join("\n\n")}\n`;
}

/** An audit has no operation, and then the request is undefined, as it is for a file. */
function reviewedRule({ requestReaders }: Entry): string {
  const assignment = "found := findings with input as input.review.object";
  if (requestReaders.length === 0) return block("reviewed := found", [assignment]);
  const requests = requestReaders.map((tree) => ` with ${refText(tree, REQUEST_PATH)} as input.review`).join("");
  return [block("reviewed := found", ['operation != ""', assignment + requests]), block("found", [assignment])].join(
    " else := ",
  );
}

function block(head: string, body: readonly string[]): string {
  return `${head} if {\n${body.map((line) => `  ${line}\n`).join("")}}`;
}
