import { lazyDependency } from "../assets.js";
import { type Json, type Path, valueAt } from "../model/value.js";
import { GoProgram, type Reply } from "../toolchain/go-program.js";
import { callGoParser, type GoParsed, isEmpty, tookTooLong, valueOfReply } from "./go-parser.js";
import { fileServer } from "./imports.js";
import { parseJson } from "./json/parse.js";
import { MAX_ALIAS_CHARACTERS, maxParseMemory, maxParseSeconds, TOO_MUCH_EXPANSION } from "./limits.js";
import { nameLocator } from "./name-locator.js";
import type { Parsed, Parser, Source, Surroundings } from "./source.js";

const vm = lazyDependency<typeof import("node:vm")>("node:vm");

const program = new GoProgram("formats", { compressed: true });

type Locator = (source: Source, value: Json, reply: GoParsed) => Parsed["offsetOf"];

const byName: Locator = ({ text }, value) => nameLocator(text, value, "");

/** The formats of toolchain/go/formats. */
export const RARE_PARSERS: Readonly<Record<string, Parser>> = {
  codeowners: parser("codeowners", "CODEOWNERS", byListedLines),
  cue: parser("cue", "CUE", byName),
  cyclonedx: parser("cyclonedx", "CycloneDX", inBillOfMaterials),
  edn: parser("edn", "EDN", byName),
  groovy: parser("groovy", "Groovy", bySyntaxNodes),
  hcl1: parser("hcl1", "HCL 1", byName),
  hocon: parser("hocon", "HOCON", byName),
  jsonnet: parser("jsonnet", "Jsonnet", byName),
  nginx: parser("nginx", "nginx configuration", byListedLines),
  spdx: parser("spdx", "SPDX", byName),
  textproto: parser("textproto", "textproto", byName),
  vcl: parser("vcl", "VCL", byName),
};

/** `label` is the format's name for people. */
function parser(format: string, label: string, locator: Locator): Parser {
  return (source, surroundings = {}) => {
    const reply = run(format, source, surroundings);
    const isBlank = source.text.trim() === "";
    if (reply.problems && isBlank) throw source.error(`invalid ${label}: the file is empty`);
    const value = valueOfReply(reply, label, source);
    let offsetOf: Parsed["offsetOf"] | undefined;
    return {
      value,
      blank: isBlank || isEmpty(value),
      offsetOf(path) {
        offsetOf ??= locator(source, value, (reply as { result: GoParsed }).result);
        return offsetOf(path);
      },
    };
  };
}

function run(format: string, source: Source, surroundings: Surroundings): Reply<GoParsed> {
  let lengthRead = source.text.length;
  const serve = fileServer(source, surroundings, (bytes) => {
    lengthRead += bytes;
  });
  const onMemory = (bytes: number): void => {
    if (bytes > maxParseMemory(lengthRead)) throw source.error(TOO_MUCH_EXPANSION);
  };
  const call = (): Reply<GoParsed> =>
    callGoParser(format, source, source.text, { program, serve, onMemory, lengthRead: () => lengthRead });
  // Jsonnet's time grows with its imports, and it never loops without allocating.
  const reply = format === "jsonnet" ? call() : withWatchdog(call, source);
  if (!reply.problems && reply.result.json.length > MAX_ALIAS_CHARACTERS + 64 * lengthRead)
    throw source.error(TOO_MUCH_EXPANSION);
  return reply;
}

/** Go reads the clock only as it allocates, and on some broken text these libraries loop without doing so. */
function withWatchdog<Result>(call: () => Result, source: Source): Result {
  const seconds = maxParseSeconds(source.text.length);
  try {
    return vm().runInNewContext("call()", { call }, { timeout: seconds * 1000 });
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_TIMEOUT"
      ? tookTooLong(source, seconds)
      : error;
  }
}

/** The start of the first line that `lineAt` knows, from the value at `path` outwards. */
function nearestLine(source: Source, path: Path, lineAt: (path: Path) => Json | undefined): number {
  for (let steps = path.length; steps >= 0; steps--) {
    const line = lineAt(path.slice(0, steps));
    if (typeof line !== "number" || line < 1) continue;
    const start = source.offsetOfLine(line);
    return start + Math.max(0, source.text.slice(start, start + 200).search(/\S/));
  }
  return 0;
}

function byListedLines(source: Source, _: Json, { lines }: GoParsed): Parsed["offsetOf"] {
  return (path) => nearestLine(source, path, (at) => lines?.[at.join("/")]);
}

function bySyntaxNodes(source: Source, value: Json): Parsed["offsetOf"] {
  return (path) => nearestLine(source, path, (at) => valueAt(value, [...at, "line"]));
}

function inBillOfMaterials(source: Source, value: Json, { json }: GoParsed): Parsed["offsetOf"] {
  return json === source.text ? parseJson(source).offsetOf : nameLocator(source.text, value, "xml");
}
