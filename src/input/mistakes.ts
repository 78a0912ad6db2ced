import { existsSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { InputError } from "../model/errors.js";
import { isObject, type Json, valueAt } from "../model/value.js";
import type { Source } from "./source.js";

const SHOW_THE_PLAN = "run `terraform plan -out=tfplan`, then check what `terraform show -json tfplan` prints";
const WRAPPED =
  "this plan is wrapped in log lines of the setup-terraform action; set `terraform_wrapper: false` on that step";
const RENDER_THE_CHART =
  "an unrendered Helm template; check its chart with `--render helm`, or pipe `helm template` into `policycheck test -`";

/** Go template actions that Helm charts use. GitHub's `${{ }}` and Jinja's `{{ name }}` are not among them. */
const TEMPLATE_ACTION = /(?<!\$)\{\{(?:-|\s*(?:\$?\.[A-Z]|\/\*|(?:if|include|range|template|toYaml|with|define)\s))/;
const HELM_OBJECT = /\{\{[^{}\n]{0,200}\.(?:Values|Release|Chart)\./;

/** A quoted value, a comment, or a block scalar with the more deeply indented lines under it. */
const QUOTED_OR_BLOCK = /(?<=[:-] +)(?:'[^\n]*'|"[^\n]*")|(?<=^|\s)#.*|^( *)\S.*[|>][+-]?\n(?:\1 +.*\n|\n)+/gm;

/** What people pass by mistake, known by how its text begins. */
const MISTAKES: readonly (readonly [RegExp, string])[] = [
  [
    /^\{.*"@module": ?"(?:terraform|tofu)\.ui"/,
    `this is the event stream of \`terraform plan -json\`, not a plan; ${SHOW_THE_PLAN}`,
  ],
  [/^\[command\].*(?:terraform|tofu)/, WRAPPED],
  [/^```/, "the text is inside a Markdown code fence; remove the ``` lines"],
];

/** At the start of a line, perhaps after a colour code; inside a YAML value it would be indented. */
const PLAN_FOR_PEOPLE = /^\S{0,24}(?:(?:Terraform|OpenTofu) will perform the following|No changes\..{0,20}Your infra)/m;
const NOT_JSON = `this is a plan as Terraform prints it for people, not JSON; ${SHOW_THE_PLAN}`;

/** One object ends a line and the next starts one, as `jq '.items[]'` prints them. */
const NEXT_JSON_VALUE = /\n(?<=\}\r?\n)\{/;
const SEVERAL_VALUES = "a second JSON value starts here; put the values in one array, as `jq -s .` does";

export function refuseBinary(bytes: Uint8Array, file: string): void {
  if (bytes[0] !== 0x50 || bytes[1] !== 0x4b || bytes[2] !== 3 || bytes[3] !== 4) return;
  if (!Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).includes("tfplan")) {
    throw new InputError("this is a zip archive; unpack it and check its files", { file });
  }
  throw new InputError("this is a binary Terraform plan; check what `terraform show -json` prints for it", { file });
}

/** A more helpful error than the parser's, when the file is something that people often pass by mistake. */
export function explainUnreadable(
  source: Source,
  format: string | undefined,
  diskPath?: string,
): InputError | undefined {
  const { text } = source;
  const head = text.slice(0, 4096).trimStart();
  for (const [pattern, reason] of MISTAKES) {
    if (pattern.test(head)) return source.error(reason);
  }
  if (text.includes("\n::debug::")) return source.error(WRAPPED);
  if (head.includes("\0")) return source.error("this is a binary file, not text");
  if (format !== undefined && format !== "yaml" && format !== "json") return undefined;
  const template = format === "yaml" ? explainTemplate(source, diskPath) : undefined;
  if (template) return template;
  if (isPlanForPeople(text)) return source.error(NOT_JSON);
  const second = /^\{\s*"/.test(head) ? text.search(NEXT_JSON_VALUE) : -1;
  if (second >= 0) return source.error(SEVERAL_VALUES, second + 1);
  if (/^(?:FROM|ARG) \S/.test(head.replace(/^(?:#.*\n|\n)*/, ""))) {
    return source.error("this looks like a Dockerfile; pass `--parser dockerfile`");
  }
  return undefined;
}

/** Many tools keep Go templates in quoted strings, so those explain a syntax error only in a chart. */
function explainTemplate(source: Source, diskPath: string | undefined): InputError | undefined {
  const { text } = source;
  const action = text.search(TEMPLATE_ACTION);
  if (action < 0 || !/^[^#\n]*\{\{/m.test(text)) return undefined;
  if (diskPath !== undefined && isInChart(diskPath)) return source.error(`this is ${RENDER_THE_CHART}`, action);
  const unquoted = text.replace(QUOTED_OR_BLOCK, (quoted) => " ".repeat(quoted.length));
  const bare = unquoted.search(TEMPLATE_ACTION);
  if (bare < 0) return undefined;
  const isHelm = HELM_OBJECT.test(text) || /\{\{-?\s*(include|toYaml)\s/.test(unquoted);
  return source.error(
    isHelm ? `this is ${RENDER_THE_CHART}` : "this is an unrendered Go template; check what it renders",
    bare,
  );
}

/** Refuses a file that is one string, unless it is JSON that may be meant so. */
export function refuseText(source: Source, format: string, text: string): void {
  if (/^\s*(?:\[\s*)?\{\s*"/.test(text))
    throw source.error("this is JSON quoted as one string; unquote it, as `jq -r .` does");
  if (format !== "yaml") return;
  throw (
    explainUnreadable(source, format) ??
    source.error("this is plain text, not a YAML mapping or list; for another format, pass --parser")
  );
}

/** Refuses what parses, but would pass only because policies cannot see what it stands for. */
export function refuseMisleading(source: Source, format: string, values: readonly Json[], diskPath?: string): void {
  if (format !== "yaml" && format !== "json") return;
  if (format === "yaml" && source.text.includes("{{")) checkTemplate(source, values, diskPath);
  if (format === "yaml" && isPlanForPeople(source.text)) throw source.error(NOT_JSON);
  for (const value of values) {
    if (!isObject(value)) continue;
    const error = "@module" in value && explainUnreadable(source, "json");
    if (error) throw error;
  }
}

function isPlanForPeople(text: string): boolean {
  return (text.includes("will perform") || text.includes("No changes.")) && PLAN_FOR_PEOPLE.test(text);
}

function checkTemplate(source: Source, values: readonly Json[], diskPath: string | undefined): void {
  const action = source.text.search(TEMPLATE_ACTION);
  if (action < 0) return;
  const namedByTemplate = values.some((value) => {
    const name = valueAt(value, ["metadata", "name"]);
    return typeof name === "string" && TEMPLATE_ACTION.test(name);
  });
  if (namedByTemplate || (diskPath !== undefined && isInChart(diskPath)))
    throw source.error(`this is ${RENDER_THE_CHART}`, action);
  const helmObject = source.text.search(HELM_OBJECT);
  if (helmObject >= 0)
    source.notice(
      { code: "template-text", message: "Helm template text is checked as it is written, not rendered" },
      helmObject,
    );
}

function isInChart(diskPath: string): boolean {
  const absolute = resolve(diskPath);
  const templates = absolute.lastIndexOf(`${sep}templates${sep}`);
  return templates >= 0 && existsSync(join(absolute.slice(0, templates + 1), "Chart.yaml"));
}
