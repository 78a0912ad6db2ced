import { UsageError } from "../model/errors.js";
import { parseDockerfile } from "./dockerfile/parse.js";
import { parseDotenv, parseHcl, parseIni, parseToml, parseXml } from "./go-formats.js";
import { parseIgnore } from "./ignore.js";
import { parseJsonc } from "./json/jsonc.js";
import { parseJson } from "./json/parse.js";
import { parseProperties } from "./properties.js";
import { RARE_PARSERS } from "./rare-formats.js";
import type { Parser } from "./source.js";
import { parseYaml } from "./yaml/parse.js";

const PARSERS: Readonly<Record<string, Parser>> = {
  dockerfile: parseDockerfile,
  dotenv: parseDotenv,
  hcl2: parseHcl,
  ignore: parseIgnore,
  ini: parseIni,
  json: (source) => parseJson(source),
  jsonc: parseJsonc,
  properties: parseProperties,
  toml: parseToml,
  xml: parseXml,
  yaml: parseYaml,
  ...RARE_PARSERS,
};

/** The names that `--parser` takes. */
export const PARSER_NAMES: readonly string[] = Object.keys(PARSERS).sort();

const BY_EXTENSION = new Map<string, string>([
  ...PARSER_NAMES.map((name) => [name, name] as const),
  ...Object.entries({
    containerfile: "dockerfile",
    dockerignore: "ignore",
    containerignore: "ignore",
    env: "dotenv",
    gitignore: "ignore",
    hcl: "hcl2",
    textpb: "textproto",
    tf: "hcl2",
    tfvars: "hcl2",
    tofu: "hcl2",
    yml: "yaml",
  }),
]);

/** Names that go on with anything after a dot, such as `Dockerfile.debug` and `.env.production`. */
const BY_STEM = new Map(
  Object.entries({ dockerfile: "dockerfile", containerfile: "dockerfile", ".env": "dotenv", jenkinsfile: "groovy" }),
);

/** `Dockerfile-test`, `Dockerfile_3.12` and `api-Dockerfile`. conftest passes over these names. */
const DOCKERFILE_VARIANT = /(^|[/\\])((Docker|Container)file[-_][^/\\]+|[^/\\]+[-_](Docker|Container)file)$/;

/** The format that a file's name stands for. */
export function formatOfPath(path: string): string | undefined {
  return usualFormatOf(path) ?? (DOCKERFILE_VARIANT.test(path) && !isAboutDockerfiles(path) ? "dockerfile" : undefined);
}

export function isArchiveName(path: string): boolean {
  return path.endsWith(".tgz") || path.endsWith(".tar.gz");
}

/** Whether a sound file of this format may fail to parse: a CUE schema, Jsonnet that takes variables, nginx's modules. */
export function mayNotParseAlone(path: string): boolean {
  return Object.hasOwn(RARE_PARSERS, usualFormatOf(path) ?? "");
}

/** Whether the format comes only from a loose naming habit, so that the file may well be something else. */
export function isFormatGuessed(path: string): boolean {
  return usualFormatOf(path) === undefined;
}

function usualFormatOf(path: string): string | undefined {
  let start = path.length;
  while (start > 0 && path[start - 1] !== "/" && path[start - 1] !== "\\") start--;
  const name = path.slice(start).toLowerCase();
  if (name === "nginx.conf") return "nginx";
  if (name === "codeowners") return name;
  const [firstDot, lastDot] = [name.indexOf(".", 1), name.lastIndexOf(".")];
  const byStem = BY_STEM.get(firstDot < 0 ? name : name.slice(0, firstDot));
  const byExtension = lastDot < 0 ? undefined : BY_EXTENSION.get(name.slice(lastDot + 1));
  // `Dockerfile.dockerignore` is an ignore file, while `Dockerfile.json` and `.env.toml` are what their stem says.
  const extensionWins = byExtension === "ignore" || (byStem !== "dockerfile" && byExtension === "yaml");
  return extensionWins ? byExtension : (byStem ?? byExtension);
}

/** Whether a file that is named like a Dockerfile may be a program or a page about them, such as `dockerfile.go`. */
export function isAboutDockerfiles(path: string): boolean {
  return /(docker|container)file[^/\\]*\.(md|mdx|rst|adoc|txt|html|png|svg|go|py|rb|rs|java|cs|[cm]?[jt]sx?|sh|rego|snap)$/i.test(
    path,
  );
}

export function parserOf(format: string): Parser | undefined {
  return Object.hasOwn(PARSERS, format) ? PARSERS[format] : undefined;
}

/** Whether a format is one that no Kubernetes object or other infrastructure is written in directly. */
export function isRareFormat(format: string | undefined): boolean {
  return format !== undefined && Object.hasOwn(RARE_PARSERS, format);
}

/** Refuses a `--parser` that does not exist. */
export function checkParserName(name: string): void {
  if (!parserOf(name)) throw new UsageError(`unknown parser "${name}"; use one of ${PARSER_NAMES.join(", ")}`);
}
