import fc from "fast-check";
import { dump } from "js-yaml";
import { expect, test } from "vitest";
import { Source } from "../../src/input/source.js";
import { aliasBudget } from "../../src/input/yaml/compose.js";
import { commonYamlLocator, readCommonYaml } from "../../src/input/yaml/fast.js";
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

test("unquoted text means the same to every reader, as a value and as a key", () => {
  const spellings = `y Y n N yes Yes YES yEs no No NO nO on On ON oN off Off OFF true True TRUE tRue false False FALSE null Null
    NULL nULL ~ ~a 0 00 08 0644 0o17 0x1F 0b11 1_000 -1 +1 -0 1.5 .5 .5_5 1. 1e3 1E+3 1e21 1e-7 123456789012345
    1234567890123456 9007199254740993 -9007199254740993 2024-01-01 1.2.3 128Mi 25% --add .env .nan -.inf __proto__ é`;
  const texts = spellings
    .split(/\s+/)
    .flatMap((word) => [`a: ${word}\n`, `${word}: a\n`, `a: [${word}]\nb: {${word}: 1}`]);
  expect(compareRoutes(texts)).toBeGreaterThan(0.85);
});

test.each([
  "a: 1\nb: 2\na: 3\n",
  "a: 1\n'a': 2\n",
  'a: 1\n"\\x61": 2\n',
  "on: 1\ntrue: 2\n",
  "16: a\n0x10: b\n",
  "a: {b: 1, b: 2}\n",
  `${Array.from({ length: 300 }, (_, i) => `key-${i}: 1\n`).join("")}key-7: 2\n`,
])("a repeated key is left to the reader that gives a notice of it: %#", (text) => {
  expect(readCommonYaml(text)).toBeUndefined();
});

test("lines and columns are found past text that is not ASCII, and far into a long collection", () => {
  const items = Array.from({ length: 200 }, (_, i) => `  é${i}: [世界, {😀: ${i}}]\n`).join("");
  const text = `first: 😀\nmap:\n${items}list:\n${"- é\n".repeat(200)}`;
  const positionOf = (path) => new Source("a.yaml", text).positionAt(commonYamlLocator(text)(path));
  expect(positionOf(["map", "é150", 1, "😀"])).toEqual({ line: 153, column: 15 });
  expect(positionOf(["map", "é200"])).toEqual({ line: 2, column: 1 });
  expect(positionOf(["list", 199])).toEqual({ line: 403, column: 3 });
});

test("both readers put every value on the same line", () => {
  for (const text of fc.sample(documents, { seed: 3, numRuns: 300 })) {
    const fast = readCommonYaml(text);
    if (fast === undefined) continue;
    const [fastOffsetOf, fullOffsets] = [commonYamlLocator(text), new Offsets()];
    const full = readAnyYaml(text, reading(text, fullOffsets));
    const source = new Source("a.yaml", text);
    for (const path of pathsIn(fast)) {
      const { line } = source.positionAt(fullOffsets.find(full, path));
      expect(source.positionAt(fastOffsetOf(path)).line, `${path} in\n${text}`).toBe(line);
    }
  }
});
