import { loadPolicy, type Policy } from "policycheck";
import { beforeAll, expect, test } from "vitest";

const REGO = `package main

deny contains {"msg": input.name, "path": ["tags", "env"]} if input.tags.env == "bad"

deny contains "the whole file" if not input.name
`;
const id = (name: string) => `/subscriptions/s1/resourceGroups/g/providers/Microsoft.A/b/${name}`;
const good = { id: id("good"), name: "good", tags: { env: "ok" } };
const bad = { id: id("bad"), name: "bad", tags: { env: "bad" } };
const data = [good, bad];
const cli = { count: 2, data, skip_token: null, total_records: 2 };
const rest = { totalRecords: 2, count: 2, data, facets: [], resultTruncated: "false" };
const table = { columns: Object.keys(bad).map((name) => ({ name })), rows: data.map(Object.values) };
const pages = [
  { ...cli, count: 1, data: [good], skip_token: "t" },
  { ...cli, count: 1, data: [bad] },
];

let policy: Policy;
beforeAll(async () => {
  policy = await loadPolicy({ modules: { "main.rego": REGO } });
});
const textOf = (value: unknown) => JSON.stringify(value, null, 2);
const check = (value: unknown) => policy.checkText(textOf(value), { name: "saved.json" });

test.each([
  ["az graph query", cli],
  ["a bare array", data],
  ["only the data", { data }],
  ["a REST reply", rest],
  ["the table format", { ...rest, data: table }],
  ["Resource Manager's list", { value: data }],
  ["every page", pages],
])("%s is checked row by row, with lines", (_, saved) => {
  const lines = textOf(saved).split("\n");
  const line = lines.findIndex((text) => text.includes('"env": "bad"')) + 1;
  const { results, errors } = check(saved);
  expect(errors).toEqual([]);
  expect(results).toMatchObject([
    { successes: 3, findings: [{ message: "bad", location: { line }, resource: { name: id("bad") } }] },
  ]);
});

test.each([
  [{ ...cli, skip_token: "t" }, "more rows follow its 2"],
  [{ ...cli, total_records: 150 }, "it holds 2 of 150 rows"],
  [{ ...rest, resultTruncated: "true" }, "truncated"],
  [{ ...rest, $skipToken: "t" }, "truncated"],
  [{ value: data, nextLink: "next" }, "truncated"],
  [pages[1], "it holds 1 of 2 rows"],
  [[pages[0], pages[0]], "truncated"],
  [{ ...rest, data: { ...table, rows: [[], []] } }, "one value for each column"],
  [{ error: { code: "InvalidQuery", message: "no" } }, "an error from Azure (InvalidQuery)"],
])("an export that is not whole is refused: %#", (saved, reason) => {
  expect(() => check(saved)).toThrow(reason);
});

test("an empty export is no pass", () => {
  const { errors, notices } = check({ ...cli, count: 0, data: [], total_records: 0 });
  expect(errors[0]?.message).toContain("nothing was checked");
  expect(notices[0]).toContain("holds no resources");
});

test("a bare array of one full page gets a notice", () => {
  const rows = (length: number) => Array.from({ length }, () => ({ ...good, subscriptionId: "s1" }));
  expect(check(rows(100)).notices).toEqual([expect.stringContaining("exactly 100 rows")]);
  expect(check(rows(99)).notices).toEqual([]);
});

test.each([
  [{ data: [{ name: "a" }] }],
  [{ count: 1, data: [{ id: 1, type: "user" }], total_records: 9 }],
  [{ data: [] }],
  [{ data: { columns: [], rows: [] } }],
  [{ data, title: "an inventory of our own" }],
  [{ value: [{ id: "a" }] }],
])("%j is not an export", (value) => {
  expect(check(value).results[0]?.findings).toMatchObject([{ message: "the whole file" }]);
});
