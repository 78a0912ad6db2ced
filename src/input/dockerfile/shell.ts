import { type Command, forEachChild, parse, type Redirection, type SyntaxNode, type Word, type WordPart } from "unbash";
import { expandWord, type Variables } from "./variables.js";
import { scriptGivenTo, unwrap } from "./wrappers.js";

/** One command that a RUN starts. docs/packs.md describes the members, since policies read them. */
export type ShellCommand = {
  program: string;
  args: string[];
  variables: Record<string, string>;
  input: string;
  piped_from: string[];
  substitutions: { arg: number; programs: string[] }[];
};

export interface Script {
  commands: ShellCommand[];
  /** False when some of the script could not be read, so that `commands` may lack some. */
  complete: boolean;
}

/** How far `sh -c` within `sh -c` is followed. */
const MAX_DEPTH = 8;

/** The commands of shell source, or of an argument list that is run with no shell, in the order in which they start. */
export function readScript(source: string | string[], environment: Variables): Script {
  const reader = new ScriptReader(new Map(environment));
  if (typeof source === "string") reader.read(source, []);
  else reader.start(source, {}, { input: "", piped_from: [] }, []);
  return { commands: reader.commands, complete: reader.complete };
}

class ScriptReader {
  readonly commands: ShellCommand[] = [];
  complete = true;
  readonly #assigned: Record<string, string> = {};
  #depth = 0;

  constructor(private readonly known: Map<string, string>) {}

  read(source: string, pipedFrom: string[]): void {
    if (this.#depth === MAX_DEPTH) {
      this.complete = false;
      return;
    }
    this.#depth++;
    this.#visit(parse(source), pipedFrom);
    this.#depth--;
  }

  /** `substituted` has, for each word, the programs whose output makes it up. */
  start(
    words: string[],
    assigned: Record<string, string>,
    streams: Pick<ShellCommand, "input" | "piped_from">,
    substituted: string[][],
  ): void {
    const { start, variables } = unwrap(words);
    const [path, ...args] = words.slice(start);
    if (path === undefined) return;
    const substitutions = substituted
      .map((programs, i) => ({ arg: i - start - 1, programs }))
      .filter(({ arg, programs }) => arg >= 0 && programs.length > 0);
    const program = path.slice(path.lastIndexOf("/") + 1);
    const all = { ...this.#assigned, ...assigned, ...variables };
    this.commands.push({ program, args, variables: all, ...streams, substitutions });
    const inner = scriptGivenTo(program, args, streams.input);
    if (inner && !substitutions.some(({ arg }) => args[arg] === inner)) this.read(inner, streams.piped_from);
  }

  #visit(node: SyntaxNode, pipedFrom: string[]): void {
    if (node.type === "Script" && node.errors?.length) this.complete = false;
    if (node.type === "Command") this.#visitCommand(node, pipedFrom);
    else if (node.type !== "Pipeline") forEachChild(node, (child) => this.#visit(child, pipedFrom));
    else {
      let earlier = pipedFrom;
      for (const part of node.commands) earlier = [...new Set([...earlier, ...this.#programsIn(part, earlier)])];
    }
  }

  #programsIn(node: SyntaxNode, pipedFrom: string[] = []): string[] {
    const first = this.commands.length;
    this.#visit(node, pipedFrom);
    return this.commands.slice(first).map(({ program }) => program);
  }

  #visitCommand(command: Command, pipedFrom: string[]): void {
    const assigned: Record<string, string> = {};
    const words: string[] = [];
    const substituted: string[][] = [];
    for (const part of [...command.prefix, ...(command.name ? [command.name] : []), ...command.args]) {
      if (part.type !== "Assignment" && part.type !== "Word") continue;
      const programs = this.#programsIn(part);
      if (part.type === "Assignment") {
        assigned[part.name] = part.value.type === "Word" ? this.#textOf(part.value) : "";
        continue;
      }
      for (const word of this.#wordsOf(part, programs.length > 0)) {
        words.push(word);
        substituted.push(programs);
      }
    }
    const redirected = command.redirects.flatMap((redirect) => {
      const programs = this.#programsIn(redirect);
      return redirect.operator.startsWith("<") ? programs : [];
    });
    if (words.length === 0 || words[0] === "export") {
      Object.assign(this.#assigned, assigned);
      for (const [name, value] of Object.entries(assigned)) this.known.set(name, value);
    }
    const input = command.redirects.map((redirect) => this.#inputOf(redirect)).join("");
    this.start(words, assigned, { input, piped_from: [...pipedFrom, ...redirected] }, substituted);
  }

  #inputOf(redirect: Redirection): string {
    if (redirect.type === "HereDoc") return redirect.body.text;
    return redirect.type === "HereString" && redirect.target ? this.#textOf(redirect.target) : "";
  }

  /** The shell splits what an unquoted variable holds, as in `apt-get $OPTIONS install`. */
  #wordsOf(word: Word, hasSubstitution: boolean): string[] {
    const text = this.#textOf(word);
    const isSplit = !hasSubstitution && word.parts?.some(isVariable);
    return isSplit ? text.split(/\s+/).filter(Boolean) : [text];
  }

  #textOf(word: Word): string {
    return word.parts?.map((part) => this.#textOfPart(part)).join("") ?? word.value;
  }

  #textOfPart(part: WordPart): string {
    if (isVariable(part)) return expandWord(part.text, this.known);
    if (part.type === "DoubleQuoted") return part.parts.map((inner) => this.#textOfPart(inner)).join("");
    return "value" in part ? part.value : part.text;
  }
}

function isVariable({ type }: WordPart): boolean {
  return type === "SimpleExpansion" || type === "ParameterExpansion";
}
