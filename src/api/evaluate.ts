import { statSync } from "node:fs";
import type { Host } from "../engine/builtins/builtin.js";
import { decodeText } from "../input/decode.js";
import { borrowBytes } from "../input/file-system.js";
import { formatOfPath } from "../input/formats.js";
import { parseExactly } from "../input/json/exact.js";
import { type ParseOptions, readInput } from "../input/read.js";
import { Source } from "../input/source.js";
import { findPolicies } from "../kinds/kinds.js";
import { InputError, UsageError } from "../model/errors.js";
import { declareOptions, type ValuesOf, validOptions } from "../model/option.js";
import { programValue } from "../model/option-types.js";
import { fromPlain, type Plain, toPlain } from "../model/plain.js";
import { isObject, type Json } from "../model/value.js";
import { isBundlePath } from "../policy/bundle.js";
import { mergeData } from "../policy/data.js";
import { isRego } from "../policy/files.js";
import { hostOf } from "../policy/host.js";
import { POLICY_OPTIONS, type PolicyOptions } from "../policy/options.js";
import { packSources } from "../policy/packs.js";
import { type Query, type QueryOptions, type QuerySolution, runQuery } from "../policy/query.js";
import type { PolicySources } from "../policy/sources.js";

export const EVALUATE_OPTIONS = {
  ...POLICY_OPTIONS,
  ...declareOptions({
    input: { type: programValue<unknown>(), help: "the value that the query sees as input" },
    data: { type: programValue<unknown>(), help: "an object, which the query sees as data" },
    onPrint: { type: programValue<(line: string) => void>(), help: "takes each line that the query prints" },
  }),
};

export interface EvaluateOptions extends ValuesOf<typeof EVALUATE_OPTIONS> {}

/** One way in which a query holds. */
export interface Solution {
  expressions: { text: string; value: Plain }[];
  bindings: Record<string, Plain>;
}

/** Every solution of a Rego query; none when it is undefined. */
export async function evaluate(query: string, options: EvaluateOptions = {}): Promise<Solution[]> {
  const { input, data = {}, onPrint, ...others } = validOptions(EVALUATE_OPTIONS, options);
  const policyOptions = { policy: [], ...others };
  const sources = findPolicies(policyOptions);
  const given = fromPlain(data ?? {}, "data");
  if (!isObject(given)) throw new UsageError("data must be an object");
  mergeData(sources.data, given, "data");
  const evaluation = { input: input === undefined ? undefined : fromPlain(input, "input"), onPrint };
  return solve({ query }, sources, policyOptions, evaluation).map(({ expressions, bindings }) => ({
    expressions: expressions.map(({ text, value }) => ({ text, value: toPlain(value) })),
    bindings: toPlain(bindings) as Record<string, Plain>,
  }));
}

export interface QueryFiles extends PolicyOptions {
  /** The file that holds the input, or `-` for standard input. */
  input?: string | undefined;
  parser?: string | undefined;
  onNotice?: Host["onNotice"];
  onPrint(line: string): void;
}

/** As `opa eval` does it: `data` may name Rego, JSON and YAML alike, and the input is a file. */
export function evaluateFiles(
  query: Query,
  { data: paths = [], policy = [], input, parser, onPrint, onNotice, ...others }: QueryFiles,
): QuerySolution[] {
  const holdsOnlyRego = (path: string): boolean =>
    !isFolder(path) && (isRego({ path }) || isBundlePath(path, undefined));
  const options = {
    ...others,
    policy: [...policy, ...paths.filter((path) => isFolder(path) || holdsOnlyRego(path))],
    data: paths.filter((path) => !holdsOnlyRego(path)),
  };
  return solve(query, findPolicies(options), options, {
    input: input === undefined ? undefined : readQueryInput(input, { parser, protoFileDirs: others.protoFileDirs }),
    onPrint,
    onNotice,
  });
}

function solve(
  query: Query,
  { rego, packs, stockBundles, data, compile }: PolicySources,
  options: PolicyOptions,
  { onNotice, ...evaluation }: Pick<QueryOptions, "input" | "onPrint"> & Pick<Host, "onNotice">,
): QuerySolution[] {
  if (stockBundles[0])
    throw new UsageError("a query needs Rego sources, and this bundle holds only Wasm", { file: stockBundles[0].path });
  const sources =
    packs.length > 0 ? [...rego.filter(({ path }) => !path.startsWith("builtin:")), ...packSources(packs)] : rego;
  return runQuery(sources, query, { ...compile, ...evaluation, data, host: { ...hostOf(options), onNotice } });
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** JSON keeps its numbers as they are written, as in OPA. Where the name tells nothing, it is tried before YAML. */
function readQueryInput(path: string, { parser, protoFileDirs }: ParseOptions): Json {
  const bytes = Buffer.from(borrowBytes(path, path));
  const format = parser ?? formatOfPath(path);
  if (format === undefined || format === "json") {
    try {
      const text = decodeText(bytes);
      return parseExactly(new Source(path, text), text, { numbersAsWritten: true });
    } catch (error) {
      if (format === "json" || !(error instanceof InputError)) throw error;
    }
  }
  return readInput(path, { parser: format ?? "yaml", protoFileDirs, lenient: true, content: bytes }).value;
}
