import { readFileSync } from "node:fs";
import { parse } from "policycheck";
import { expect, test } from "vitest";
import { answerTo } from "./support/query.js";

/** `input` is JSON text, which can hold integers that a double cannot. */
const cases: { kind: string; expr: string; input?: string; want: unknown }[] = JSON.parse(
  readFileSync(new URL("fixtures/expressions.json", import.meta.url), "utf8"),
);

test.each(cases)("$kind: $expr", async ({ expr, input, want }) => {
  expect(await answerTo(expr, { input: input && parse(input, { parser: "json" }) })).toEqual(want);
});
