import { dirname, join } from "node:path";
import type { Builtin } from "../engine/builtins/builtin.js";
import type { InputFile } from "../model/document.js";
import { EvaluationError, InputError, UsageError } from "../model/errors.js";
import type { Value } from "../model/value.js";
import { combine } from "./combine.js";
import { followBuild, type Written } from "./dockerfile/build.js";
import { isPastLimit } from "./limits.js";
import { type ParseOptions, parseInput, readInput } from "./read.js";

/** The Dockerfile library asks for what Rego cannot work out. A parser's name needs no built-in that conftest lacks. */
const BUILD_PARSER = "policycheck-dockerfile-build";

/**
 * conftest's built-ins for parsing inside a policy. The engine passes the calling policy's path as a last argument,
 * since files are named relative to it.
 */
export function parsingBuiltins(options: Pick<ParseOptions, "cwd" | "protoFileDirs"> = {}): Record<string, Builtin> {
  const read = (path: string, policy: Value | undefined): InputFile => {
    const name = join(dirname(String(policy)), path);
    return readInput(`${name === "-" ? "./" : ""}${name}`, { ...options, name, lenient: true });
  };

  return {
    parse_config: undefinedOnError(([parser, text]) => {
      if (typeof parser !== "string" || parser === "" || typeof text !== "string") return undefined;
      if (parser === BUILD_PARSER) return followBuild(JSON.parse(text) as Written[]);
      return parseInput(text, "the text of parse_config", { ...options, parser, lenient: true }).value;
    }),
    parse_config_file: undefinedOnError(([path, policy]) =>
      typeof path === "string" ? read(path, policy).value : undefined,
    ),
    parse_combined_config_files: undefinedOnError(([paths, policy]) => {
      if (!Array.isArray(paths) || !paths.every((path) => typeof path === "string")) return undefined;
      return combine([...new Set(paths)].map((path) => read(path, policy))).document.value;
    }),
  };
}

/** Text that conftest cannot parse gives undefined, as there. Text that only policycheck refuses is an error, or it would pass. */
function undefinedOnError(builtin: Builtin): Builtin {
  return (args, context) => {
    try {
      return builtin(args, context);
    } catch (error) {
      if (error instanceof InputError && isPastLimit(error)) throw new EvaluationError(error.message);
      if (!(error instanceof InputError || error instanceof UsageError)) throw error;
      context.host.onUnreadable?.(error.message);
      return context.fail(`could not parse ${error.message}`);
    }
  };
}
