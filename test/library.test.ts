import {
  EvaluationError,
  evaluate,
  exitCode,
  formatReport,
  InputError,
  loadPolicy,
  PolicyError,
  parse,
  UsageError,
  verify,
} from "policycheck";
import { expect, test } from "vitest";
import { folder } from "./support/command.js";

const modules = {
  "replicas.rego": `package main

# METADATA
# title: Enough replicas
# related_resources: [https://example.com/replicas]
# custom: {id: replicas, severity: HIGH}
deny contains {"msg": "too few", "found": input.spec.replicas} if input.spec.replicas < 2

deny contains "too many" if input.spec.replicas > 9007199254740992
`,
};

test("one loaded policy checks values, text and files", async () => {
  const cwd = folder({
    "a.yaml": "kind: Deployment\nmetadata: {name: a}\nspec:\n  replicas: 1\n",
    "b.yaml": "spec: [",
  });
  const policy = await loadPolicy({ modules, cwd });
  expect(policy.rules).toMatchObject([
    { id: "replicas", title: "Enough replicas", severity: "high", helpUrl: "https://example.com/replicas", line: 7 },
    { id: "main.deny", file: "replicas.rego", line: 9 },
  ]);

  expect(exitCode(policy.checkValue({ spec: { replicas: 3 } }))).toBe(0);
  expect(policy.checkValue({ spec: { replicas: 9007199254740993n } }).results[0].findings[0].message).toBe("too many");
  expect(formatReport("stdout", policy.checkText('{"spec": {"replicas": 0}}', { name: "x.json" }))).toContain(
    "FAIL - x.json - main - too few",
  );

  const report = await policy.checkFiles(["."]);
  expect(report.results[0].findings).toMatchObject([
    {
      level: "failure",
      rule: { id: "replicas" },
      metadata: { found: 1, query: "data.main.deny" },
      location: { file: "a.yaml", line: 4, column: 3 },
      resource: { name: "Deployment/a" },
    },
  ]);
  expect(report.errors).toMatchObject([{ file: "b.yaml" }]);
  expect(exitCode(report)).toBe(3);
});

test("errors are typed, and say where", async () => {
  await expect(loadPolicy({ modules: { "a.rego": "package main\n\ndeny contains x" } })).rejects.toSatisfy(
    (error) => error instanceof PolicyError && error.file === "a.rego" && error.line === 3,
  );
  await expect(evaluate('{"k": v | some v in [1, 2]}')).rejects.toThrow(EvaluationError);
  expect(() => parse("{", { name: "a.json" })).toThrow(InputError);
});

test("a value that JSON would lose is refused, not checked as something else", async () => {
  const policy = await loadPolicy({ modules });
  const circular = {};
  circular.self = circular;
  for (const value of [undefined, { spec: new Map([["replicas", 1]]) }, { spec: { replicas: Number.NaN } }, circular]) {
    expect(() => policy.checkValue(value)).toThrow(InputError);
  }
});

test("evaluate gives each solution's values and bindings", async () => {
  const solutions = await evaluate("some name, port in data.ports; port > input", {
    input: 50,
    data: { ports: { web: 80, ssh: 22, db: 5432 } },
  });
  expect(solutions.map(({ bindings }) => bindings)).toEqual([
    { name: "db", port: 5432 },
    { name: "web", port: 80 },
  ]);
});

test("a misspelt or misplaced option is refused, so that nothing passes on other terms than were asked for", async () => {
  const modules = { "main.rego": 'package main\n\nwarn contains "always"\n' };
  const policy = await loadPolicy({ modules });
  const calls = {
    polcy: () => loadPolicy({ polcy: ["policy"] }),
    combine: () => loadPolicy({ modules, combine: true }),
    combined: () => policy.checkFiles(["."], { combined: true }),
    filename: () => policy.checkText("a: 1", { filename: "a.yaml" }),
    parser: () => policy.checkValue({}, { parser: "json" }),
    format: () => parse("a: 1", { format: "yaml" }),
    inputs: () => evaluate("input", { inputs: 1 }),
    threshold: () => verify({ modules, threshold: 90 }),
    failOnWarning: () => exitCode(policy.checkValue({}), { failOnWarning: true }),
  };
  for (const [name, call] of Object.entries(calls)) {
    const error = await Promise.resolve()
      .then(call)
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(UsageError);
    expect(error.message).toContain(`unknown option ${name}; the options are: `);
  }
  await expect(loadPolicy("policy")).rejects.toThrow("the options must be an object");
});
