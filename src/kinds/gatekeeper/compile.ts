import { PolicyError } from "../../model/errors.js";
import { buildProgram, type Program, type ProgramOptions } from "../../policy/program.js";
import type { Entrypoint, ModuleOutline, RegoSource } from "../../toolchain/protocol.js";
import type { Template } from "./template.js";

/** A template's `violation` rule. */
export interface CompiledTemplate {
  entrypoint: string;
  file: string;
  line: number;
  /** An entrypoint for each of its definitions, so that a breach knows which one raised it. */
  parts: { entrypoint: string; line: number }[];
}

/** The catalogue has an entry for each template, in order. */
export type TemplateProgram = Program<CompiledTemplate[]>;

/** One program for all the templates, in which each has a `data` of its own and shares only the inventory. */
export function compileTemplates(templates: readonly Template[], options: ProgramOptions): TemplateProgram {
  // Different suites may define one kind differently.
  const kinds = templates.map(({ kind }) => kind.replace(/[^a-z0-9]/gi, ""));
  const prefixes = kinds.map((kind, i) => (kinds.indexOf(kind) === i ? `Template${kind}` : `Template${kind}_${i}`));
  const sources = templates.flatMap((template, i) =>
    template.sources.map((source) => ({
      ...source,
      isolate: { prefix: [prefixes[i] as string], shared: ["inventory"] },
    })),
  );
  const choose = (modules: ModuleOutline[]) => {
    const unclaimed = [...modules];
    const entrypoints: Entrypoint[] = [];
    const catalogue = templates.map((template, i): CompiledTemplate => {
      const source = modules.length - unclaimed.length;
      const [main, ...libs] = unclaimed.splice(0, template.sources.length) as [ModuleOutline, ...ModuleOutline[]];
      for (const lib of libs) refuseStrayLib(lib, prefixes[i] as string, template);
      for (const each of template.sources) refuseOtherData(each);
      const whole = { entrypoint: `${prefixes[i]}/violation`, line: violationLine(main, template) };
      entrypoints.push({ name: whole.entrypoint, ref: `data.${main.package}.violation` });
      const definitions = [...main.definitions.entries()].filter(([, { name }]) => name === "violation");
      if (definitions.length < 2 || definitions.some(([, { kind }]) => kind !== "set"))
        return { ...whole, file: main.path, parts: [whole] };
      const parts = definitions.map(([definition, { line }]) => {
        const name = `${whole.entrypoint}:${definition}`;
        entrypoints.push({ name, members: { source, definition } });
        return { entrypoint: name, line };
      });
      return { ...whole, file: main.path, parts };
    });
    return { entrypoints, catalogue };
  };
  try {
    return buildProgram(sources, { key: "gatekeeper", choose }, options);
  } catch (error) {
    throw error instanceof PolicyError ? withVersionHint(error, sources) : error;
  }
}

/** Adds a hint to errors from v1 syntax in a v0 template, since other policies' version is detected for the user. */
function withVersionHint(error: PolicyError, sources: readonly RegoSource[]): PolicyError {
  const looksLikeV1 = ({ path, version, text }: RegoSource): boolean =>
    path === error.file &&
    version === "v0" &&
    /^\s*violation contains\b/m.test(text) &&
    !/^\s*import (future|rego)\./m.test(text);
  if (!sources.some(looksLikeV1)) return error;
  const hint = "Gatekeeper reads Rego as v0, unless it is in an entry of code whose source has version: v1";
  return new PolicyError(`${error.reason}\n${hint}`, error);
}

function violationLine({ path, definitions }: ModuleOutline, { kind, field }: Template): number {
  const rules = definitions.filter(({ name }) => name === "violation");
  const fix = 'write `violation[{"msg": msg}] { ... }`, or in Rego v1 `violation contains {"msg": msg} if { ... }`';
  const wrong = rules.find((rule) => rule.kind === "function" || rule.kind === "object" || rule.literal === "boolean");
  if (wrong)
    throw new PolicyError(`violation is not a set, so it can never report: ${fix}`, { file: path, line: wrong.line });
  return rules[0]?.line ?? field.at("spec", "targets", 0).fail(`template ${kind} has no violation rule: ${fix}`);
}

function refuseStrayLib(lib: ModuleOutline, prefix: string, { kind, field }: Template): void {
  const name = lib.package.slice(prefix.length + 1);
  if (/^lib[.[]/.test(name)) return;
  field
    .at("spec", "targets", 0)
    .fail(`a lib of template ${kind} is in package ${name}; libs must be under lib, as in lib.${name}`);
}

const COMMENT_STRING_OR_DATA = /#.*|"(?:[^"\\\n]|\\.)*"|`[^`]*`|(?<![\w.])data(?:\.(\w+)|\["([^"]*)"\])/g;

/** Any other part of `data` would be undefined, and a rule that read it would never report. */
function refuseOtherData({ path, text }: RegoSource): void {
  for (const { 1: dotted, 2: quoted, index } of text.matchAll(COMMENT_STRING_OR_DATA)) {
    const root = dotted ?? quoted;
    if (root === undefined || root === "inventory" || root === "lib") continue;
    const line = text.slice(0, index).split("\n").length;
    throw new PolicyError(`a template may read only data.inventory and data.lib, not data.${root}`, {
      file: path,
      line,
    });
  }
}
