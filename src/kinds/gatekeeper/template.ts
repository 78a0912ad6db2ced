import { textAt } from "../../domains/kubernetes/objects.js";
import type { RegoSource, RegoVersion } from "../../toolchain/protocol.js";
import type { Definition } from "./definitions.js";
import type { Field } from "./field.js";

export interface Template {
  field: Field;
  /** The kind of its constraints. */
  kind: string;
  /** The template's own module, then its libs. */
  sources: RegoSource[];
  /** The `openAPIV3Schema` of its parameters. */
  schema: Field;
  /** Parameters that the schema does not name are allowed. */
  legacySchema: boolean;
}

const TARGET = "admission.k8s.gatekeeper.sh";

export function readTemplate({ field, fileText }: Definition): Template {
  field.at("kind").oneOf(["ConstraintTemplate"]) ?? field.fail("kind is missing");
  const apiVersion = field.at("apiVersion").oneOf(["v1", "v1beta1", "v1alpha1"].map(inTemplatesGroup));
  const crd = field.at("spec", "crd", "spec");
  const kind = crd.at("names", "kind").requiredText();
  const name = field.at("metadata", "name");
  if (name.requiredText() !== kind.toLowerCase()) {
    name.fail(`a template's name must be its kind in lower case: ${kind.toLowerCase()}`);
  }
  const [target, another] = field.at("spec", "targets").items();
  if (!target || another) return (another ?? field.at("spec")).fail(`spec.targets must hold one target, ${TARGET}`);
  target.at("target").oneOf([TARGET]) ?? target.fail(`${target.name}.target is missing; it must be ${TARGET}`);
  const { source, version } = regoOf(target, kind);
  const modules = [source.at("rego"), ...source.at("libs").items()];
  return {
    field,
    kind,
    sources: modules.map((module) => ({ ...placed(module, kind, fileText), version })),
    schema: crd.at("validation", "openAPIV3Schema"),
    legacySchema: crd.at("validation", "legacySchema").flag() ?? apiVersion !== inTemplatesGroup("v1"),
  };
}

function inTemplatesGroup(version: string): string {
  return `templates.gatekeeper.sh/${version}`;
}

function regoOf(target: Field, kind: string): { source: Field; version: RegoVersion } {
  if (target.at("rego").text()) return { source: target, version: "v0" };
  const code = target.at("code").items();
  const source = code.find((entry) => entry.at("engine").text() === "Rego")?.at("source");
  if (source) return { source, version: source.at("version").value === "v1" ? "v1" : "v0" };
  const cel = code.find((entry) => entry.at("engine").text() === "K8sNativeValidation");
  if (cel) cel.fail(`template ${kind} has only CEL, which policycheck does not run; add Rego to it, or leave it out`);
  return target.fail(`template ${kind} has no Rego: expected rego, or an entry of code with engine: Rego`);
}

/** Pads Rego with newlines so that its line numbers match the file's. That is exact only for a YAML literal block. */
function placed(module: Field, kind: string, fileText: string): Pick<RegoSource, "path" | "text"> {
  const text = module.requiredText();
  const { file } = module.document;
  const { line = 1 } = module.place();
  const blankLines = /^\s*/.exec(text)?.[0].split("\n").length ?? 1;
  const firstLine = /\S.*/.exec(text)?.[0].trim();
  const nearby = fileText.split("\n", line + blankLines + 1).slice(line - 1);
  const found = nearby.findIndex((candidate) => candidate.trim() === firstLine);
  if (found < 0) return { path: `${file} (${kind} ${module.name})`, text };
  return { path: file, text: "\n".repeat(line + found - 1) + text.trimStart() };
}

export function annotationOf({ field }: Template, name: string): string | undefined {
  return textAt(field.value, "metadata", "annotations", name).trim() || undefined;
}

/** Whether the template's Rego has a pattern outside whole-line comments. */
export function mentions({ sources }: Template, pattern: RegExp): boolean {
  return sources.some(({ text }) => pattern.test(text) && pattern.test(text.replace(/^[ \t]*#.*/gm, "")));
}

export function readsInventory(template: Template): boolean {
  return mentions(template, /\binventory\b/);
}

export function readsNamespaceObject(template: Template): boolean {
  return mentions(template, /\bnamespaceObject\b/);
}
