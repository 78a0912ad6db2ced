import { lazyDependency } from "../../assets.js";
import type { Script, ShellCommand } from "./shell.js";
import { expandWord, type Variables } from "./variables.js";
import { POSIX_SHELL } from "./wrappers.js";

/** An instruction as the Dockerfile library hands it over. */
export interface Written {
  command: string;
  /** The instruction that an ONBUILD holds. */
  trigger: string;
  args: string[];
  flags: string[];
  json: boolean;
  heredocs: { name: string; content: string }[];
}

/** What the builder makes of an instruction. */
export type Built = {
  args: string[];
  flags: string[];
  /** For a FROM, the earlier stages that it may build on. */
  parents: number[];
  /** These three are for a RUN. */
  environment: Record<string, string>;
  commands: ShellCommand[];
  parsed: boolean;
};

interface Stage {
  name: string;
  variables: Map<string, string>;
  hasPosixShell: boolean;
}

/** The shell parser is large, so it is a bundle of its own that only a RUN loads. */
const shell = lazyDependency<typeof import("./shell.js")>("./shell.cjs");

const EXPANDING = new Set("add copy env expose from label stopsignal user volume workdir".split(" "));
const PLATFORM_ARGUMENTS = ["BUILD", "TARGET"].flatMap((side) =>
  ["PLATFORM", "OS", "OSVERSION", "ARCH", "VARIANT"].map((part) => side + part),
);
const PLATFORM_NAME =
  /^(linux|windows|darwin|freebsd|amd64|386|arm|arm64|ppc64le|s390x|riscv64|loong64|mips\w*)(v\d)?$/;
const REFERENCE = /\$\{[^}]*\}|\$\w+/;

/** Follows a Dockerfile's variables line by line, as a build with no `--build-arg` would. */
export function followBuild(instructions: readonly Written[]): Built[] {
  // The builder always sets these, so they stand for themselves and take no default.
  const globals = new Map(PLATFORM_ARGUMENTS.map((name) => [name, `\${${name}}`]));
  const [first] = instructions;
  const escapeMark = first?.command === "comment" && /^\s*escape\s*=\s*`/i.test(first.args[0] ?? "") ? "`" : "\\";
  const stages: Stage[] = [];
  return instructions.map((instruction) => {
    const { command, trigger, args, flags } = instruction;
    const stage = stages.at(-1);
    const variables = command === "from" || !stage ? globals : stage.variables;
    const expand = (word: string): string => expandWord(word, variables, escapeMark);
    const built: Built = {
      args: EXPANDING.has(trigger || command) ? args.map(expand) : args,
      flags: flags.map((flag) => (flag.startsWith("--from=") ? flag : expand(flag))),
      parents: [],
      environment: {},
      commands: [],
      parsed: true,
    };
    if (command === "from") {
      built.parents = stagesNamed(built.args[0] ?? "", stages);
      stages.push(
        stageOn(
          built.parents.map((i) => stages[i] as Stage),
          args,
        ),
      );
    } else if (command === "arg") built.args = args.map((word) => declare(word, variables, globals, expand));
    else if (command === "env") {
      for (let i = 0; i < args.length; i += 3) variables.set(built.args[i] as string, built.args[i + 1] ?? "");
    } else if (command === "shell" && stage) stage.hasPosixShell = args.some(isPosixShell);
    else if ((trigger || command) === "run") {
      const { commands, complete } = scriptOf(instruction, variables, stage?.hasPosixShell ?? true);
      Object.assign(built, { commands, parsed: complete, environment: Object.fromEntries(variables) });
    }
    return built;
  });
}

/** An ARG with no default takes that of the ARG before the first FROM. */
function declare(
  word: string,
  variables: Map<string, string>,
  globals: Variables,
  expand: (word: string) => string,
): string {
  const [, name = "", written] = /^([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
  const value = written === undefined ? globals.get(name) : expand(written);
  if (value === undefined) return name;
  variables.set(name, value);
  return `${name}=${value}`;
}

/** A name with an unknown variable in it, such as `base-${TARGETARCH}`, may be any stage that fits. */
function stagesNamed(base: string, stages: readonly Stage[]): number[] {
  const pieces = base.toLowerCase().split(REFERENCE);
  // With nothing but variables, the name is most likely an image's, unless the stages are named for platforms.
  const isNamed = (name: string): boolean =>
    pieces.join("") === "" ? /TARGET|BUILD/.test(base) && PLATFORM_NAME.test(name) : fits(name, pieces);
  const found = stages.flatMap(({ name }, i) => (name !== "" && isNamed(name) ? [i] : []));
  return pieces.length === 1 ? found.slice(-1) : found;
}

/** Whether a name is the pieces in order, with anything between them. */
function fits(name: string, [first = "", ...others]: readonly string[]): boolean {
  const last = others.pop();
  if (last === undefined || !name.startsWith(first)) return last === undefined && name === first;
  let at = first.length;
  for (const piece of others) {
    at = name.indexOf(piece, at);
    if (at < 0) return false;
    at += piece.length;
  }
  return name.slice(at).endsWith(last);
}

/** A stage inherits the variables on which all its possible parents agree. */
function stageOn(parents: readonly Stage[], [, keyword, alias = ""]: readonly string[]): Stage {
  const inherited = [...(parents[0]?.variables ?? [])].filter(([name, value]) =>
    parents.every(({ variables }) => variables.get(name) === value),
  );
  return {
    name: keyword?.toLowerCase() === "as" ? alias.toLowerCase() : "",
    variables: new Map(inherited),
    hasPosixShell: parents.every(({ hasPosixShell }) => hasPosixShell),
  };
}

function scriptOf({ args, json, heredocs }: Written, variables: Variables, hasPosixShell: boolean): Script {
  if (json) return shell().readScript(args, variables);
  const line = args.join(" ");
  // A lone heredoc is the script itself, and its first line may name another interpreter.
  const whole = /^<<-?\s*\S+$/.test(line.trim()) ? heredocs[0]?.content : undefined;
  const interpreter = /^#!(.*)/.exec(whole ?? "")?.[1];
  if (!(interpreter?.split(/\s+/).some(isPosixShell) ?? hasPosixShell)) return { commands: [], complete: false };
  const bodies = heredocs.map(({ name, content }) => `\n${content}${name}`);
  return shell().readScript(whole ?? line + bodies.join(""), variables);
}

function isPosixShell(path: string): boolean {
  return POSIX_SHELL.test(path.replace(/.*\//, ""));
}
