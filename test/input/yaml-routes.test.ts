import fc from "fast-check";
import { dump } from "js-yaml";
import { expect, test } from "vitest";
import { Source } from "../../src/input/source.js";
import { aliasBudget } from "../../src/input/yaml/compose.js";
import { readCommonYaml } from "../../src/input/yaml/fast.js";
import { readAnyYaml } from "../../src/input/yaml/full.js";
import { readAsKubernetes } from "../../src/input/yaml/kubernetes.js";
import { Offsets } from "../../src/input/yaml/offsets.js";
import { mutationsOf } from "./mutations.js";

const reading = (text: string, offsets?: Offsets) => ({
  source: new Source("a.yaml", text),
  start: 0,
  budget: aliasBudget(),
  offsets,
});

const words = fc
  .array(fc.constantFrom(..."app web on 0644 1.5 é 世 - : # ' \" \\ , { ]".split(" "), " ", " ", "\n"), {
    maxLength: 9,
  })
  .map((parts) => parts.join(""));
const key = fc.oneof(
  { weight: 9, arbitrary: fc.stringMatching(/^[a-z][a-z./-]{1,8}$/) },
  { weight: 1, arbitrary: words },
);
const { mapping } = fc.letrec((tie) => ({
  node: fc.oneof({ maxDepth: 4 }, words, fc.integer(), fc.constantFrom(true, null, 0.5), tie("list"), tie("mapping")),
  list: fc.array(tie("node"), { maxLength: 3 }),
  mapping: fc.dictionary(key, tie("node"), { minKeys: 1, maxKeys: 4, noNullPrototype: true }),
}));
const style = fc.record({
  indent: fc.integer({ min: 2, max: 4 }),
  seqNoIndent: fc.boolean(),
  flowLevel: fc.constantFrom(-1, -1, 1, 2),
  lineWidth: fc.constantFrom(10, 80),
  quoteStyle: fc.constantFrom("single" as const, "double" as const),
});
const documents = fc.tuple(mapping, style).map(([value, options]) => dump(value, { ...options, noRefs: true }));

/** Holds the readers equal wherever the fast one answers, and gives the share of texts on which it did. */
function compareRoutes(texts: string[]): number {
  const answered = texts.filter((text) => {
    const fast = readCommonYaml(text);
    if (fast === undefined) return false;
    expect(fast, text).toEqual(readAnyYaml(text, reading(text)));
    expect(fast, text).toEqual(readAsKubernetes(text, reading(text)));
    return true;
  });
  return answered.length / texts.length;
}

function* pathsIn(value: unknown, path: (string | number)[] = []): Generator<(string | number)[]> {
  yield path;
  if (typeof value !== "object" || value === null) return;
  for (const [step, member] of Object.entries(value)) {
    yield* pathsIn(member, [...path, Array.isArray(value) ? Number(step) : step]);
  }
}

test("the fast reader takes ordinary documents, and agrees with js-yaml and Kubernetes", () => {
  expect(compareRoutes(fc.sample(documents, { seed: 1, numRuns: 600 }))).toBeGreaterThan(0.8);
});

test("on damaged documents it agrees or gives up", () => {
  const damaged = fc.sample(documents.chain(mutationsOf), { seed: 2, numRuns: 2500 });
  const share = compareRoutes(damaged.filter((text) => !/^(?:---|\.\.\.)/m.test(text)));
  expect(share).toBeGreaterThan(0.2);
  expect(share).toBeLessThan(0.9);
});

test("both readers put every value on the same line", () => {
  for (const text of fc.sample(documents, { seed: 3, numRuns: 300 })) {
    const [fastOffsets, fullOffsets] = [new Offsets(), new Offsets()];
    const fast = readCommonYaml(text, fastOffsets);
    if (fast === undefined) continue;
    const full = readAnyYaml(text, reading(text, fullOffsets));
    const source = new Source("a.yaml", text);
    for (const path of pathsIn(fast)) {
      const { line } = source.positionAt(fullOffsets.find(full, path));
      expect(source.positionAt(fastOffsets.find(fast, path)).line, `${path} in\n${text}`).toBe(line);
    }
  }
});
