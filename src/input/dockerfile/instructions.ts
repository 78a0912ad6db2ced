import { stringEnd } from "../json/scan.js";
import type { Word } from "./lines.js";
import { splitFirst, splitFlags, splitOnSpace, splitQuoted } from "./words.js";

export interface Arguments {
  words: Word[];
  /** Written as a JSON array. */
  json?: boolean;
}

export interface Instruction extends Arguments {
  name: Word;
  /** Undefined when nothing at all follows the name. */
  flags: Word[] | undefined;
  /** The instruction after `ONBUILD`, whose arguments `words` then are. */
  trigger?: string;
}

export interface Context {
  escapeMark: string;
  fail(reason: string): never;
}

interface Syntax {
  split(text: Word, context: Context): Arguments;
  /** How the instruction is written, for when `accepts` refuses its arguments. */
  usage?: string;
  accepts?(words: string[], json: boolean): boolean;
}

const whole = (text: Word): Arguments => ({ words: text.text === "" ? [] : [text] });
const list = (text: Word): Arguments => ({ words: splitOnSpace(text) });
const command = (text: Word, context: Context): Arguments => jsonArray(text, context) ?? whole(text);
const paths = (text: Word, context: Context): Arguments => jsonArray(text, context) ?? list(text);
const some = (words: string[]): boolean => words.length > 0;

const ONE_VALUE: Syntax = { split: whole, usage: "a value", accepts: some };
const COPYING: Syntax = {
  split: paths,
  usage: "a source and a destination",
  accepts: (words) => words.length > 1 && !/^\d*<<[^<]+$/.test(words.at(-1) as string),
};
const ASSIGNING: Syntax = {
  split: pairs,
  usage: "name=value pairs",
  accepts: (words) => some(words) && words.every((word, i) => i % 3 !== 0 || word !== ""),
};

const SYNTAX = new Map<string, Syntax>(
  Object.entries({
    add: COPYING,
    arg: {
      split: (text, { escapeMark }) => ({ words: splitQuoted(text, escapeMark) }),
      usage: "a name",
      accepts: (words) => some(words) && !words.some((word) => word.startsWith("=")),
    },
    cmd: { split: command },
    copy: COPYING,
    entrypoint: { split: command },
    env: ASSIGNING,
    expose: { split: list, usage: "a port", accepts: some },
    from: {
      split: list,
      usage: "an image, then at most AS and a stage name",
      accepts: (words) => words.length === 1 || (some(words) && /^as [a-z][\w.-]*$/i.test(words.slice(1).join(" "))),
    },
    healthcheck: {
      split: healthcheck,
      usage: "NONE, or CMD and a command",
      accepts: (words) => words[0]?.toUpperCase() === (words.length > 1 ? "CMD" : "NONE"),
    },
    label: ASSIGNING,
    maintainer: ONE_VALUE,
    run: { split: command },
    shell: { split: command, usage: "a JSON array of strings", accepts: (words, json) => json && some(words) },
    stopsignal: ONE_VALUE,
    user: ONE_VALUE,
    volume: { split: paths, usage: "a path", accepts: (words) => some(words) && words.every((word) => word.trim()) },
    workdir: ONE_VALUE,
  } satisfies Record<string, Syntax>),
);

const FLAGS: Readonly<Record<string, string>> = {
  add: "--checksum --chmod --chown --exclude --keep-git-dir --link --unpack",
  copy: "--chmod --chown --exclude --from --link --parents",
  from: "--platform",
  healthcheck: "--interval --retries --start-interval --start-period --timeout",
  run: "--device --mount --network --security",
};

/** Splits an instruction as BuildKit does. The values of flags are left for the builder to judge. */
export function readInstruction(line: Word, context: Context): Instruction {
  const { name, flags, text } = readHead(line, context);
  const lowerName = name.text.toLowerCase();
  if (lowerName === "onbuild") return { name, flags, ...readTrigger(text, context) };
  const syntax =
    SYNTAX.get(lowerName) ?? context.fail("unknown instruction; a line above may lack its continuation mark");
  const known = FLAGS[lowerName]?.split(" ") ?? [];
  if (flags?.some((flag) => !known.includes(flag.text.split("=", 1)[0] as string))) {
    context.fail(`unknown flag; ${lowerName.toUpperCase()} takes ${known.join(", ") || "none"}`);
  }
  const { words, json = false } = syntax.split(text, context);
  const texts = words.map((word) => word.text);
  if (syntax.accepts?.(texts, json) === false) context.fail(`${lowerName.toUpperCase()} takes ${syntax.usage}`);
  return { name, flags, words, json };
}

function readHead(line: Word, { escapeMark }: Context): Pick<Instruction, "name" | "flags"> & { text: Word } {
  const [name, after] = splitFirst(line);
  const [flags, text] = splitFlags(after, escapeMark);
  return { name, flags: after.text === "" ? undefined : flags, text };
}

function readTrigger(line: Word, context: Context): Arguments & { trigger: string } {
  const { name, text } = readHead(line, context);
  const lowerName = name.text.toLowerCase();
  const syntax = lowerName === "from" || lowerName === "maintainer" ? undefined : SYNTAX.get(lowerName);
  if (syntax === undefined) context.fail("ONBUILD takes an instruction other than FROM, MAINTAINER and ONBUILD");
  return { trigger: name.text, ...syntax.split(text, context) };
}

function jsonArray({ text, offset }: Word, context: Context): Arguments | undefined {
  let items: unknown[];
  try {
    if (!text.startsWith("[")) return undefined;
    items = JSON.parse(text) as unknown[];
  } catch {
    return undefined;
  }
  if (items.some((item) => typeof item !== "string")) context.fail("a JSON array here may hold only strings");
  const words: Word[] = [];
  for (let at = text.indexOf('"'); at >= 0; at = text.indexOf('"', stringEnd(text, at))) {
    words.push({ text: (items[words.length] as string).toWellFormed(), offset: offset + at });
  }
  return { words, json: true };
}

/** Three words for each pair: the name, the value, and `=`, or an empty one for the old form `ENV name value`. */
function pairs(text: Word, context: Context): Arguments {
  const written = splitQuoted(text, context.escapeMark);
  if (written[0]?.text.includes("=") === false) {
    const [name, value] = splitFirst(text);
    if (value.text === "") context.fail("a name has no value");
    return { words: [name, value, { text: "", offset: name.offset }] };
  }
  const words = written.flatMap((pair) => {
    const equals = pair.text.indexOf("=");
    if (equals < 0) context.fail("expected name=value; put a value with spaces in quotes");
    const { offset } = pair;
    return [
      { text: pair.text.slice(0, equals), offset },
      { text: pair.text.slice(equals + 1), offset },
      { text: "=", offset },
    ];
  });
  return { words };
}

function healthcheck(text: Word, context: Context): Arguments {
  const [kind, after] = splitFirst(text);
  const { words, json = false } = command(after, context);
  return { words: kind.text === "" ? [] : [kind, ...words], json };
}
