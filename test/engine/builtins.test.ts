import fc from "fast-check";
import { expect, test } from "vitest";
import { fromWire, toWire, type Wire } from "../../src/engine/wire.js";
import { renderRego } from "../../src/model/render.js";
import { isObject, type Value } from "../../src/model/value.js";
import { askOpa } from "../../src/toolchain/opa.js";
import { calls } from "./support/calls.js";
import { answerTo } from "./support/query.js";

const seed = Number(process.env.FUZZ_SEED ?? 1);
const numRuns = Number(process.env.FUZZ_RUNS ?? 200);
const DEPTH = 7;

/** JSON input has no sets, raw bytes or exact numbers, so the policy builds those. Rego cannot recurse. */
const decoders = Array.from({ length: DEPTH }, (_, depth) => {
  const [outer, inner] = [`decode${depth}`, `decode${depth + 1}`];
  const collections = `
    ${outer}(["array", items]) = [${inner}(item) | item := items[_]]
    ${outer}(["set", items]) = {${inner}(item) | item := items[_]}
    ${outer}(["object", items]) = {${inner}(item): ${inner}(items[i + 1]) | item := items[i]; i % 2 == 0}`;
  return `
    ${outer}(["json", value]) = value
    ${outer}(["number", [text]]) = to_number(text)
    ${outer}(["bytes", [text]]) = base64.decode(text)
    ${depth + 1 < DEPTH ? collections : ""}`;
});

const dispatchers = Object.entries(calls).map(([name, args]) => {
  const operands = fc.sample(args, 1)[0].map((_, i) => `args[${i}]`);
  return `call("${name}", args) = ${name}(${operands.join(", ")})`;
});

const policy = `package fuzz
  ${decoders.join("\n")}
  ${dispatchers.join("\n")}
  answers = [sprintf("%v", [results]) |
    args := decode0(input.calls[_])
    results := [result | result := call(input.name, args)]
  ]`;

function isPlainJson(value: Value): boolean {
  if (Array.isArray(value) || isObject(value)) return Object.values(value).every(isPlainJson);
  if (typeof value === "string") return value.isWellFormed();
  return value === null || typeof value === "boolean" || Number.isSafeInteger(value);
}

function encode(wire: Wire): unknown {
  const value = fromWire(wire);
  if (isPlainJson(value)) return ["json", value];
  const [tag, ...parts] = wire as Wire[];
  return [tag, tag === "number" || tag === "bytes" ? parts : parts.map(encode)];
}

/** A trap ends a whole batch, so its calls are then made one by one. */
async function ourAnswers(name: string, samples: Value[][]): Promise<string[]> {
  const input = { name, calls: samples.map((args) => encode(toWire(args))) };
  try {
    return (await answerTo("data.fuzz.answers", { modules: { "fuzz.rego": policy }, input })) as string[];
  } catch (error) {
    if (samples.length === 1) return [String(error)];
    return (await Promise.all(samples.map((args) => ourAnswers(name, [args])))).flat();
  }
}

function opaAnswer(name: string, args: Value[]) {
  const answer = askOpa<{ defined: boolean; value: Wire }>("builtin", { name, args: args.map(toWire), now: "0" });
  return renderRego(answer.defined ? [fromWire(answer.value)] : []);
}

test.each(Object.entries(calls))("%s gives the answers of OPA's own implementation", async (name, args) => {
  const samples = fc.sample(args, { seed, numRuns, unbiased: true });
  const ours = await ourAnswers(name, samples);
  const rows = samples.map((sample, i) => ({ args: renderRego(sample), ours: ours[i], opa: opaAnswer(name, sample) }));
  const shortestFirst = rows.filter((row) => row.ours !== row.opa).sort((a, b) => a.args.length - b.args.length);
  const examples = shortestFirst.slice(0, 5).map((row) => `${row.args} gave ${row.ours}, not ${row.opa}\n`);
  expect(shortestFirst.length, examples.join("")).toBe(0);
  expect(rows.filter((row) => row.opa !== "[]").length).toBeGreaterThan(numRuns / 10);
});
