import { evaluate, loadPolicy, UsageError, verify } from "policycheck";
import { expect, test } from "vitest";

const modules = { "a.rego": 'package main\ndeny contains "bad" if input.bad' };

test.each([
  ["policy", "policy"],
  ["data", { limit: 1 }],
  ["namespaces", "main"],
  ["allowNet", "localhost"],
  ["policy", [undefined]],
])("%s: %j is refused, since it is no list of strings", async (name, value) => {
  const refusal = new UsageError(`the ${name} option must be an array of strings`);
  await expect(loadPolicy({ modules, [name]: value })).rejects.toThrow(refusal);
  await expect(verify({ modules, [name]: value })).rejects.toThrow(refusal);
});

test("evaluate takes its data as a value, but its hosts as a list", async () => {
  expect(await evaluate("x := data.limit", { data: { limit: 1 } })).toMatchObject([{ bindings: { x: 1 } }]);
  await expect(evaluate("1", { allowNet: "localhost" as never })).rejects.toThrow(UsageError);
});

test("an inventory that is no list is refused", async () => {
  const refusal = new UsageError("the inventory option must be an array of strings");
  await expect(loadPolicy({ modules, inventory: "objects.yaml" as never })).rejects.toThrow(refusal);
});
