import { entriesOf, groupOf, textAt } from "../../domains/kubernetes/objects.js";
import { formatOfPath } from "../../input/formats.js";
import { parseInput } from "../../input/read.js";
import { PolicycheckError, PolicyError } from "../../model/errors.js";
import type { PolicyFile } from "../../policy/files.js";
import { Field } from "./field.js";

/** A Gatekeeper object, and the text of the file that it is in. */
export interface Definition {
  /** What comes before `.gatekeeper.sh` in its API group, such as `templates`. */
  group: string;
  field: Field;
  fileText: string;
}

const GROUPS_THAT_CHECK = ["templates", "constraints", "expansion"];
const OTHER_GROUPS = ["mutations", "config", "syncset", "status", "externaldata", "connection", "test", "operator"];

const DECLARES_DEFINITION =
  /^(?![ \t]*#).*?(apiVersion["']?\s*:\s*(&\S+\s+)?["']?(?!test\.)[\w.]*gatekeeper\.sh|kind["']?\s*:\s*["']?ConstraintTemplate\b)/m;

/** Tells from the text alone, so that other YAML among the policies is never parsed. */
export function isGatekeeperFile({ path, text }: PolicyFile): boolean {
  const mentions = text.includes("gatekeeper.sh") || text.includes("ConstraintTemplate");
  return mentions && !/\.kql$/i.test(path) && DECLARES_DEFINITION.test(text);
}

export function definitionsIn(file: PolicyFile): Definition[] {
  return objectFields(file).flatMap((field): Definition[] => {
    const apiGroup = groupOf(textAt(field.value, "apiVersion"));
    const group = /^(.*?)\.?gatekeeper\.sh$/.exec(apiGroup)?.[1];
    if (textAt(field.value, "kind") === "ConstraintTemplate" && group !== "templates") {
      field.at("apiVersion").fail("the apiVersion of a ConstraintTemplate must be templates.gatekeeper.sh/v1");
    }
    if (group === undefined) {
      const { value } = field.at("apiVersion");
      if (String(value).endsWith("gatekeeper.sh")) field.at("apiVersion").fail(`apiVersion ${value} has no version`);
      return [];
    }
    if (!GROUPS_THAT_CHECK.includes(group) && !OTHER_GROUPS.includes(group)) {
      const known = GROUPS_THAT_CHECK.map((name) => `${name}.gatekeeper.sh`).join(", ");
      field.at("apiVersion").fail(`Gatekeeper has no API group ${apiGroup}; its policies are in ${known}`);
    }
    return [{ group, field, fileText: file.text }];
  });
}

/** Each document of a file, or each item of one that is a List. */
export function objectFields({ path, text }: PolicyFile): Field[] {
  try {
    const parser = formatOfPath(path) === "json" ? "json" : "yaml";
    const { documents } = parseInput(text, path, { parser, lenient: true });
    return documents.flatMap((document) => entriesOf(document.value).map(({ root }) => new Field(document, root)));
  } catch (error) {
    throw error instanceof PolicycheckError ? new PolicyError(error.reason, error) : error;
  }
}
