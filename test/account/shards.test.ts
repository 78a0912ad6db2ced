import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { check, exitCode, formatReport } from "policycheck";
import { expect, test } from "vitest";
import { folder, policycheck } from "../support/command.js";
import { BAD_POD, CONFIG_MAP, GOOD_POD, OWN_POLICY, RELEASE } from "./support.js";

const CONTENTS = [
  ["yaml", GOOD_POD],
  ["yaml", BAD_POD],
  ["yaml", CONFIG_MAP],
  ["yaml", `${GOOD_POD}---\n${RELEASE}`],
  ["yaml", "replicas: 1\n"],
  ["yaml", ""],
  ["yaml", "kind: [\n"],
  ["json", '{"resource_changes": []}'],
  ["json", "{ // settings\n}"],
  ["dockerfile", "FROM debian:12\nUSER 1\n"],
  ["cue", "a: 1\n"],
];
const FOLDERS = ["a", "a/b", "c"];

const trees = fc.array(fc.tuple(fc.constantFrom(...FOLDERS), fc.constantFrom(...CONTENTS)), {
  minLength: 1,
  maxLength: 9,
});
const entries = fc.record(
  {
    policy: fc.constantFrom("builtin", "builtin:kubernetes", "builtin:dockerfile", "rules"),
    files: fc.constantFrom(...FOLDERS, "**/*.yaml", "absent"),
    combine: fc.boolean(),
  },
  { requiredKeys: ["policy"] },
);
const configurations = fc.record({
  policies: fc.array(entries, { minLength: 1, maxLength: 3 }),
  ignore: fc.subarray(["a/b"]),
  failOnUnchecked: fc.boolean(),
});

async function saveShards(cwd, shards) {
  const names = shards.map((_, i) => `shard-${i}.out`);
  for (const [i, options] of shards.entries())
    writeFileSync(join(cwd, names[i]), formatReport("json", await check({ cwd, ...options })));
  return names;
}

/** Entries of one file and namespace may come in either order when two entries of the configuration give them. */
const sortedEntries = (json) =>
  JSON.parse(json)
    .map(({ policycheck, ...entry }) => JSON.stringify(entry))
    .filter((entry) => !entry.includes('"namespace":"","successes":0}'))
    .sort();

test("each file of a random project is in exactly one state, and merged shards equal the whole run", async () => {
  const property = fc.asyncProperty(
    trees,
    configurations,
    fc.integer({ min: 2, max: 4 }),
    fc.boolean(),
    async (tree, configuration, count, allowUnmatched) => {
      const files = Object.fromEntries(
        tree.map(([parent, [extension, text]], i) => [`${parent}/${i}.${extension}`, text]),
      );
      files["c/always.yaml"] = "replicas: 2\n";
      const policies = configuration.policies.map((entry) => ({
        ...entry,
        combine: entry.combine && entry.policy !== "rules",
      }));
      const cwd = folder({
        ...files,
        "rules/main.rego": OWN_POLICY,
        "policycheck.yaml": JSON.stringify({ version: 1, ...configuration, policies }),
      });
      const whole = await check({ cwd, allowUnmatched });

      const { anyChecked, ...states } = whole.account;
      const found = Object.keys(files).filter(
        (path) => !configuration.ignore.some((ignored) => path.startsWith(`${ignored}/`)),
      );
      expect(Object.values(states).flat().sort()).toEqual(found.sort());
      const listed = new Set(whole.unchecked?.map(({ file }) => file));
      expect(states.unchecked.filter((file) => !listed.has(file))).toEqual([]);
      expect([...states.checked, ...states.unrelated].filter((file) => listed.has(file))).toEqual([]);
      if (exitCode(whole) === 0) expect([states.error, anyChecked || allowUnmatched]).toEqual([[], true]);

      const shards = Array.from({ length: count }, (_, i) => ({ allowUnmatched, shard: { index: i + 1, count } }));
      const merged = await policycheck(["reformat", ...(await saveShards(cwd, shards)), "-o", "json"], { cwd });
      const expected = formatReport("json", whole);
      expect(sortedEntries(merged.stdout)).toEqual(sortedEntries(expected));
      expect(JSON.parse(merged.stdout)[0]?.policycheck).toEqual(JSON.parse(expected)[0]?.policycheck);
      expect(merged.status === 3).toBe(exitCode(whole) === 3);
    },
  );
  await fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 40) });
});

const PROJECT = {
  "policy/main.rego": OWN_POLICY,
  ...Object.fromEntries([0, 1, 2, 3].map((i) => [`k8s/${i}.yaml`, GOOD_POD])),
};
const shard = (index) => ({ index, count: 2 });

test.each([
  [{ paths: ["copy"] }, "since the shards found different files"],
  [{ policy: ["other"] }, "it ran other policies or data"],
  [{ data: ["data.json"] }, "it ran other policies or data"],
])("a shard that ran with %j does not merge into a pass", async (other, message) => {
  const cwd = folder({ ...PROJECT, "other/main.rego": `${OWN_POLICY}\n`, "data.json": '{"a": 1}' });
  cpSync(join(cwd, "k8s"), join(cwd, "copy"), { recursive: true });
  const names = await saveShards(cwd, [
    { paths: ["k8s"], shard: shard(1) },
    { paths: ["k8s"], ...other, shard: shard(2) },
  ]);
  expect(await policycheck(["reformat", ...names], { cwd })).toMatchObject({
    status: 3,
    stderr: expect.stringContaining(message),
  });
});

test("shards in one checkout merge though they find each other's reports, and keep the whole run's notices", async () => {
  const checks =
    "checks:\n- {name: typo, scope: {resourceType: Pod}, condition: [{field: spec.hostPDI, operator: exists}]}\n";
  const cwd = folder({ ...PROJECT, "policy/checks.yaml": checks });
  const { notices } = await check({ cwd });
  expect(notices).toEqual([expect.stringContaining("spec.hostPDI")]);
  const reports = [];
  for (const index of [1, 2, 3, 4, 5, 6]) {
    const text = formatReport("json", await check({ cwd, shard: { index, count: 6 } }));
    writeFileSync(join(cwd, `${index}.json`), text);
    reports.push(...JSON.parse(text));
  }
  const merged = await policycheck(["reformat"], { cwd, stdin: JSON.stringify(reports) });
  expect(merged).toMatchObject({ status: 0, stderr: `notice: ${notices[0]}\n` });
});

test("shards from checkouts in different folders merge, also when they name absolute paths", async () => {
  const checkouts = [folder(PROJECT), folder(PROJECT)];
  const names = await saveShards(
    checkouts[0],
    checkouts.map((cwd, i) => ({ cwd, paths: [join(cwd, "k8s")], shard: shard(i + 1) })),
  );
  const merged = await policycheck(["reformat", ...names, "-o", "pretty"], { cwd: checkouts[0] });
  expect(merged).toMatchObject({ status: 0, stdout: "✔ Passed  1 of 1 rule passed · 4 files checked\n" });
});

test("one shard does not say that the run passed", async () => {
  const report = await check({ cwd: folder(PROJECT), paths: ["k8s"], shard: shard(1) });
  expect(formatReport("pretty", report)).toMatch(/^▲ No failures in this shard {2}shard 1\/2, without shard 2\/2/);
  expect(exitCode(report)).toBe(0);
});
