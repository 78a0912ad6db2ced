import { expect, test, vi } from "vitest";
import { compare, interpret, type Outcome, type Subject } from "./generator/compare.js";
import { generate, readProgram } from "./generator/program.js";
import { shrink, type Text } from "./generator/text.js";

// The build fills this module in, and these tests run the engine from its sources.
vi.mock("../../src/version.js", () => ({ opaVersion: "" }));

const firstSeed = Number(process.env.FUZZ_SEED ?? 1);
const runs = Number(process.env.FUZZ_RUNS ?? 120);

/**
 * Programs are compiled many to a module, which is much faster. The last of each batch is compiled alone,
 * since only then is the part of the input that the module reads small enough to test that analysis.
 */
const BATCH = 20;

function examine(source: Text): (Subject & Outcome) | undefined {
  const subject = interpret(readProgram(source));
  return subject && { ...subject, ...(compare([subject])[0] as Outcome) };
}

/** The smallest program that can be made from a seed's and still gets the same verdict. */
function smallestExample(seed: number, verdict: Outcome["verdict"]): string {
  const smallest = examine(shrink(generate(seed), (source) => examine(source)?.verdict === verdict));
  if (smallest?.verdict !== verdict) return `seed ${seed} fails only when it is compiled with those beside it`;
  const { modules, data, inputs } = smallest.program;
  return [`seed ${seed}: ${smallest.details}`, ...modules, `data: ${data}`, `inputs: ${inputs.join(" ")}`].join("\n");
}

test("generated programs give the interpreter's answers", { timeout: 0 }, async () => {
  const seeds: Record<Outcome["verdict"], number[]> = {
    agrees: [],
    stricter: [],
    stopped: [],
    refused: [],
    disagrees: [],
  };
  let [seed, compared, answers, withMembers] = [firstSeed, 0, 0, 0];
  while (compared < runs) {
    const batch: (Subject & { seed: number })[] = [];
    for (; batch.length < Math.min(BATCH, runs - compared); seed++) {
      const subject = interpret(readProgram(generate(seed)));
      if (subject) batch.push({ ...subject, seed });
      expect(seed - firstSeed, "OPA rejects most of the programs").toBeLessThan(2 * (compared + BATCH));
    }
    const outcomes = [batch.slice(0, -1), batch.slice(-1)].flatMap((part) => (part.length > 0 ? compare(part) : []));
    for (const [i, { seed, questions }] of batch.entries()) {
      seeds[(outcomes[i] as Outcome).verdict].push(seed);
      answers += questions.length;
      withMembers += questions.filter(({ expected }) => /["\d]/.test(expected)).length;
    }
    compared += batch.length;
    // A long run must let the test runner's messages through.
    await new Promise(setImmediate);
  }
  if (process.env.FUZZ_RUNS)
    console.log(JSON.stringify({ ...seeds, agrees: seeds.agrees.length, answers, withMembers }));

  expect(seeds.disagrees.slice(0, 3).map((seed) => smallestExample(seed, "disagrees"))).toEqual([]);
  // The comparison would prove little if most programs were refused, or had only empty answers.
  expect(seeds.agrees.length).toBeGreaterThanOrEqual(0.99 * runs);
  expect(withMembers).toBeGreaterThan(0.4 * answers);
});

test("a program shrinks to the few parts that give it a property", () => {
  const hasConflict = (source: Text): boolean =>
    interpret(readProgram(source))?.questions.some(({ expected }) => expected === "a conflict") ?? false;
  let seed = 1;
  while (!hasConflict(generate(seed))) seed++;
  const sizeOf = (source: Text): number => readProgram(source).modules.join("").length;
  const smallest = shrink(generate(seed), hasConflict);
  expect(hasConflict(smallest)).toBe(true);
  expect(sizeOf(smallest)).toBeLessThan(Math.min(400, sizeOf(generate(seed)) / 3));
});
