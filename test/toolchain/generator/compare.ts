import type { Evaluator } from "../../../src/engine/evaluator.js";
import { compileModule } from "../../../src/engine/instance.js";
import { fromWire } from "../../../src/engine/wire.js";
import { parseExactly } from "../../../src/input/json/exact.js";
import { EvaluationError, PolicyError } from "../../../src/model/errors.js";
import { renderRego } from "../../../src/model/render.js";
import type { Json, JsonObject, Value } from "../../../src/model/value.js";
import { CrossCheckingEvaluator } from "../../../src/policy/cross-check.js";
import { type AnswerOptions, Interpreter } from "../../../src/policy/interpreter.js";
import { compile } from "../../../src/toolchain/opa.js";
import type { RegoSource } from "../../../src/toolchain/protocol.js";
import { OBSERVERS, type Program } from "./program.js";

/** A program that OPA accepts, with what its interpreter gives for each observed rule and input. */
export interface Subject {
  program: Program;
  questions: Question[];
}

interface Question {
  rule: string;
  input: Json;
  expected: string;
}

type Shortcuts = Omit<AnswerOptions, "variable">;

export interface Outcome {
  /**
   * - `stricter`: the compiled policy raises a conflict that is in the program, but that the interpreter skips.
   * - `stopped`: it ends in an error that names the fault of OPA which changes the interpreter's answer.
   */
  verdict: "agrees" | "stricter" | "stopped" | "refused" | "disagrees";
  details: string;
}

const CONFLICT = "a conflict";
const EXHAUSTIVE: Shortcuts = { withoutIndex: true, withoutEarlyExit: true };

type Ask = (rule: string, input: Json, shortcuts?: Shortcuts) => string;

function interpreterOf(programs: Program[]): Ask {
  const interpreter = new Interpreter(programs.flatMap(sourcesOf), {}, dataOf(programs), {});
  return (rule, input, shortcuts) => {
    const answer = { variable: "value", ...shortcuts };
    const { answers, error } = interpreter.run(`value = ${rule}`, () => undefined, { input, answer });
    return error === undefined ? describe(answers?.map(fromWire)[0]) : describeError(error);
  };
}

/** Leaves out the rules that OPA rejects, most often for their types, and interprets the rest. */
export function interpret(program: Program): Subject | undefined {
  const ask = interpreterOf([program]);
  try {
    const questions = program.inputs
      .map(readJson)
      .flatMap((input) => rulesOf(program).map((rule) => ({ rule, input, expected: ask(rule, input) })));
    // There is nothing to compare with where the interpreter itself fails.
    return questions.some(({ expected }) => /crashed|eval_internal_error/.test(expected))
      ? undefined
      : { program, questions };
  } catch (error) {
    if (!(error instanceof PolicyError)) throw error;
    const rest = withoutLinesIn(error, program);
    return rest && interpret(rest);
  }
}

/** Compiles programs into one module, and gives an outcome for each. */
export function compare(subjects: Subject[]): Outcome[] {
  const programs = subjects.map(({ program }) => program);
  let evaluator: Evaluator;
  try {
    const entrypoints = programs.flatMap(rulesOf).map((ref) => ({ name: ref, ref }));
    const sources = programs.flatMap(sourcesOf);
    // Verdicts also come from modules with probes. The text decides, so that a program fails the same way again.
    const probes = sources.reduce((length, { text }) => length + text.length, 0) % 2 === 0;
    const { wasm, inputShape } = compile({ sources, entrypoints, probes });
    const origin = () => ({ sources, entrypoints, modules: [], options: {} });
    evaluator = new CrossCheckingEvaluator(compileModule(wasm, inputShape), {}, dataOf(programs), origin);
  } catch (error) {
    const refused = programs.findIndex(
      ({ root }) => error instanceof PolicyError && error.file?.startsWith(`${root}/`),
    );
    if (refused < 0 && subjects.length > 1) return subjects.flatMap((subject) => compare([subject]));
    if (refused < 0) return [{ verdict: "disagrees", details: String(error) }];
    const others = subjects.length > 1 ? compare(subjects.toSpliced(refused, 1)) : [];
    return others.toSpliced(refused, 0, { verdict: "refused", details: (error as PolicyError).message });
  }
  const ask = interpreterOf(programs);
  return subjects.map(({ questions }) => judge(questions, evaluator, ask));
}

function judge(questions: Question[], evaluator: Evaluator, ask: Ask): Outcome {
  let outcome: Outcome = { verdict: "agrees", details: "" };
  for (const { rule, input, expected } of questions) {
    let actual: string;
    try {
      actual = describe(evaluator.evaluate([{ entrypoint: rule, input }])[0]);
    } catch (error) {
      if (!(error instanceof EvaluationError)) throw error;
      actual = describeError(error.message);
    }
    // OPA orders a literal set by the names that it gives to variables, and those depend on what is compiled with it.
    if (actual === expected || actual === ask(rule, input)) continue;
    const details = `${rule} is ${actual}, but for the interpreter ${expected}`;
    const verdict = explain(actual, rule, (query, shortcuts) => ask(query, input, shortcuts));
    outcome = { verdict, details };
    if (verdict === "disagrees") break;
  }
  return outcome;
}

function explain(
  actual: string,
  rule: string,
  ask: (term: string, shortcuts?: Shortcuts) => string,
): Outcome["verdict"] {
  const library = rule.replace(/\.main\..*/, ".lib");
  if (actual === CONFLICT) return [ask(rule, EXHAUSTIVE), ask(library)].includes(CONFLICT) ? "stricter" : "disagrees";
  return actual.includes("a fault of OPA") ? "stopped" : "disagrees";
}

/** The text keeps each number's spelling, so that is compared too. */
function describe(value: Value | undefined): string {
  return value === undefined ? "undefined" : renderRego(value);
}

function describeError(message: string): string {
  return message.includes("eval_conflict_error") ? CONFLICT : message;
}

function withoutLinesIn({ message }: PolicyError, program: Program): Program | undefined {
  const modules = program.modules.map((module, i) => {
    const isAccepted = (line: string, row: number): boolean =>
      /^(package|import) /.test(line) || !message.includes(`${program.root}/${i}.rego:${row + 1}:`);
    return module.split("\n").filter(isAccepted).join("\n");
  });
  return modules.some((module, i) => module !== program.modules[i]) ? { ...program, modules } : undefined;
}

function rulesOf({ root }: Program): string[] {
  return OBSERVERS.map((name) => `data.${root}.main.${name}`);
}

function sourcesOf({ root, modules }: Program): RegoSource[] {
  return modules.map((text, i) => ({ path: `${root}/${i}.rego`, text, version: "v1" }));
}

function dataOf(programs: Program[]): JsonObject {
  return Object.fromEntries(programs.map(({ root, data }) => [root, readJson(data)]));
}

function readJson(text: string): Json {
  return parseExactly({ path: "generated.json", text }, text, { numbersAsWritten: true });
}
