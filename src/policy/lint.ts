import { isValidPattern } from "../engine/builtins/pattern.js";
import { Source } from "../input/source.js";
import type { Notice } from "../model/notice.js";
import type { ModuleOutline, RegoSource } from "../toolchain/protocol.js";

/** A reference into a known package to a member that no rule defines. Unless data sets it, it is always undefined. */
export interface UnknownMember {
  /** Its path under `data`. */
  path: string[];
  file: string;
  line: number;
}

/** What is legal Rego, and still can never hold. OPA is silent about it, so a rule that has it passes everything. */
export interface Slips {
  notices: Notice[];
  unknownMembers: UnknownMember[];
}

const STRING = /"(?:[^"\\\n]|\\.)*"|`[^`]*`/.source;
const STRING_OR_COMMENT = new RegExp(`${STRING}|#.*`, "g");
/** Matches a call up to the place of its pattern, in code whose strings are blanked. */
const REGEX_CALL =
  /\b(?:re_match|regex\.(?:match|split|find_n|find_all_string_submatch_n))\(\s*|\bregex\.replace\((?:[^(),]|\([^()]*\))*,\s*/g;
const IMPORT = /^[ \t]*import[ \t]+data((?:\.\w+)+)(?:[ \t]+as[ \t]+(\w+))?/gm;
const REFERENCE = /(?<![\w.\]])([a-zA-Z_]\w*)((?:\.[a-zA-Z_]\w*)+)/g;

/** `modules` are the outlines of all the sources that are compiled with this one. */
export function slipsIn({ path, text }: RegoSource, modules: readonly ModuleOutline[]): Slips {
  // Offsets stay the same, so a match in the code also finds its place in the text.
  const code = text.replace(STRING_OR_COMMENT, (found) =>
    found.startsWith("#") ? blanked(found) : `"${blanked(found.slice(2))}"`,
  );
  const source = new Source(path, text);
  const placeAt = (offset: number) => ({ file: path, line: source.positionAt(offset).line });
  return {
    notices: invalidPatterns(code, text).map((offset) => ({
      code: "invalid-regex",
      message: "this regular expression is not valid in Go's syntax, so the call is always undefined",
      ...placeAt(offset),
    })),
    unknownMembers: referencesIn(code).flatMap(({ steps, offset }) => {
      const length = firstUnknownStep(steps, modules);
      return length === undefined ? [] : [{ path: steps.slice(0, length), ...placeAt(offset) }];
    }),
  };
}

function blanked(text: string): string {
  return text.replace(/[^\n]/g, " ");
}

/** The offsets of the calls whose pattern is an invalid literal, or a name that is assigned one. */
function invalidPatterns(code: string, text: string): number[] {
  return [...code.matchAll(REGEX_CALL)].flatMap(({ index, 0: call }) => {
    const start = index + call.length;
    const name = /^(\w+)\s*[,)]/.exec(code.slice(start, start + 200))?.[1];
    const pattern = literalAt(text, name ? assignmentOf(name, code, index) : start);
    return pattern !== undefined && isValidPattern(pattern) !== true ? [index] : [];
  });
}

/** The offset of the one value that a name has at `offset`: from its own rule, or else from a rule of that name. */
function assignmentOf(name: string, code: string, offset: number): number | undefined {
  const start = ruleStart(code, offset);
  const own = code.slice(start, offset);
  const isLocal = new RegExp(`(?<![\\w.])${name}\\b`).test(own);
  const [scope, from, lead] = isLocal ? [own, start, "(?<![\\w.])"] : [code, 0, "^"];
  const [assigned, again] = scope.matchAll(new RegExp(`${lead}${name}\\s*:?=(?!=)\\s*`, "gm"));
  return assigned && !again ? from + assigned.index + assigned[0].length : undefined;
}

/** Rules start in the first column, as `opa fmt` writes them. */
function ruleStart(code: string, offset: number): number {
  let start = code.lastIndexOf("\n", offset) + 1;
  while (start > 0 && !/\w/.test(code.charAt(start))) start = start < 2 ? 0 : code.lastIndexOf("\n", start - 2) + 1;
  return start;
}

/** Whether a rule has a variable of this name, which hides an import. */
function isShadowed(name: string, code: string, offset: number): boolean {
  const rule = code.slice(ruleStart(code, offset), offset);
  return !rule.startsWith("import") && new RegExp(`(?<![\\w.])${name}(?![\\w.[])`).test(rule);
}

function literalAt(text: string, offset: number | undefined): string | undefined {
  if (offset === undefined) return undefined;
  const literal = new RegExp(STRING, "y");
  literal.lastIndex = offset;
  const written = literal.exec(text)?.[0];
  if (written === undefined) return undefined;
  return written.startsWith("`") ? written.slice(1, -1) : JSON.parse(written.replaceAll("\t", "\\t"));
}

/** The dotted references that start at `data`, directly or through an import. */
function referencesIn(code: string): { steps: string[]; offset: number }[] {
  const roots = new Map<string, string[]>([["data", []]]);
  for (const [, dotted = "", alias] of code.matchAll(IMPORT)) {
    const steps = dotted.slice(1).split(".");
    roots.set(alias ?? (steps.at(-1) as string), steps);
  }
  return [...code.replace(/^[ \t]*package\b.*|\bwith\s+\S+/gm, blanked).matchAll(REFERENCE)].flatMap(
    ({ index, 1: root = "", 2: dotted = "" }) => {
      const start = roots.get(root);
      return start && !isShadowed(root, code, index)
        ? [{ steps: [...start, ...dotted.slice(1).split(".")], offset: index }]
        : [];
    },
  );
}

/** How many steps it takes to leave all that the packages define. Undefined if the reference stays within it, or is about other data. */
function firstUnknownStep(steps: readonly string[], modules: readonly ModuleOutline[]): number | undefined {
  // The packs' settings and the webhook's request are meant to be absent at times, and share the libraries' prefix.
  if (steps[0] === "policycheck" && (steps[1] === "settings" || steps[1] === "request")) return undefined;
  for (let length = 1; length <= steps.length; length++) {
    const [parent, name] = [steps.slice(0, length - 1).join("."), steps.slice(0, length).join(".")];
    const defines = ({ package: own, definitions }: ModuleOutline): boolean =>
      own === parent && definitions.some((definition) => definition.name === steps[length - 1]);
    if (modules.some(defines)) return undefined;
    if (!modules.some((module) => `${module.package}.`.replace(/\["(.*?)"\]/g, ".$1").startsWith(`${name}.`)))
      return length > 1 ? length : undefined;
  }
  return undefined;
}
