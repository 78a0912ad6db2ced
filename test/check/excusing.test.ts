import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type CheckOptions, check } from "policycheck";
import { describe, expect, test } from "vitest";
import { folder } from "../support/command.js";
import { type Condition, policyOf, ruleIds } from "./rule-styles.js";

/** A container, resource or instruction. An offending one has a value that is wrong, or lacks one that is needed. */
interface Item {
  name: string;
  offends: boolean;
  /** The comments to put above the item, and those to put above its offending value. */
  above?: string[];
  atValue?: string[];
}

interface Kind {
  conditions: Condition[];
  checked: string;
  files(items: readonly Item[]): Record<string, string>;
  /** The resource that holds only this item, where there is one. */
  resource?(item: Item): string;
}

const lines = (indent: string, comments: readonly string[] = []): string =>
  comments.map((comment) => `${indent}${comment}\n`).join("");

const containers = { items: "input.spec.containers", label: "item.name" };
const changes = { items: "input.resource_changes", label: "item.address" };
const KINDS: Readonly<Record<string, Kind>> = {
  manifests: {
    conditions: [
      { name: "privileged", offends: "item.securityContext.privileged", ...containers },
      { name: "registry", offends: 'not startswith(item.image, "ours/")', ...containers },
      { name: "lacks_limits", offends: "not item.resources.limits", ...containers },
    ],
    checked: "pod.yaml",
    files: (items) => ({
      "pod.yaml": `kind: Pod\nmetadata:\n  name: web\nspec:\n  containers:\n${items
        .map(
          ({ name, offends, above, atValue }) =>
            `${lines("  ", above)}  - name: ${name}\n${lines("    ", atValue)}    image: ${offends ? "theirs" : "ours"}/app\n` +
            `    securityContext:\n${lines("      ", atValue)}      privileged: ${offends}\n` +
            `${lines("    ", atValue)}    resources: ${offends ? "{}" : "{limits: {cpu: 1}}"}\n`,
        )
        .join("")}`,
    }),
  },
  plans: {
    conditions: [
      { name: "public", offends: "item.change.after.public", ...changes },
      { name: "unencrypted", offends: "not item.change.after.encrypted", ...changes },
    ],
    checked: "plan.json",
    resource: ({ name }) => `database.${name}`,
    files: (items) => ({
      "plan.json": JSON.stringify({
        format_version: "1.2",
        resource_changes: items.map(({ name, offends }) => ({
          address: `database.${name}`,
          type: "database",
          change: { actions: ["create"], after: { public: offends, encrypted: !offends } },
        })),
      }),
      "main.tf": items
        .map(
          ({ name, offends, above, atValue }) =>
            `${lines("", above)}resource "database" "${name}" {\n${lines("  ", atValue)}  public = ${offends}\n` +
            `${lines("  ", atValue)}  encrypted = ${!offends}\n}\n`,
        )
        .join(""),
    }),
  },
  Dockerfiles: {
    conditions: [
      {
        name: "sudo",
        items: "input",
        offends: 'item.Cmd == "run"; startswith(item.Value[0], "sudo")',
        label: "item.Value[0]",
      },
    ],
    checked: "Dockerfile",
    files: (items) => ({
      Dockerfile: `FROM base\n${items
        .map(
          ({ name, offends, above, atValue }) => `${lines("", above ?? atValue)}RUN ${offends ? "sudo " : ""}${name}\n`,
        )
        .join("")}`,
    }),
  },
};

const POLICY = policyOf(Object.values(KINDS).flatMap(({ conditions }) => conditions));
const SEEDS = Array.from({ length: Number(process.env.EXCUSING_SEEDS ?? 3) }, (_, i) => i + 1);

/** Some items, of which at least one offends, and the same with one more that offends at any position. */
function itemsOf(seed: number): { before: Item[]; grown(before: readonly Item[]): Item[] } {
  let state = seed * 7919;
  const below = (limit: number): number => {
    state = (state * 48271) % 2147483647;
    return state % limit;
  };
  const length = 1 + below(6);
  const certain = below(length);
  const before = Array.from({ length }, (_, i) => ({
    name: `${"abcdef"[i]}_old`,
    offends: i === certain || below(2) === 0,
  }));
  const at = below(length + 1);
  return { before, grown: (items) => items.toSpliced(at, 0, { name: "c_new", offends: true }) };
}

describe.each(Object.entries(KINDS))("in %s, with every finding excused, one more offending item fails", (_, kind) => {
  const ids = kind.conditions.flatMap(ruleIds).sort();
  const comments = ids.map((id) => `# policycheck:ignore ${id} known`);

  function project(config: object = {}) {
    const cwd = folder({ "policy/main.rego": POLICY, "policycheck.yaml": JSON.stringify({ version: 1, ...config }) });
    return async (items: readonly Item[], options: CheckOptions = {}): Promise<string[]> => {
      for (const [name, text] of Object.entries(kind.files(items))) writeFileSync(join(cwd, name), text);
      const { results, errors } = await check({ cwd, paths: [kind.checked], ...options });
      expect(errors).toEqual([]);
      const failures = results.flatMap(({ findings }) => findings.filter(({ level }) => level === "failure"));
      return [...new Set(failures.map(({ rule }) => rule.id))].sort();
    };
  }

  test.each(SEEDS)("a baseline, seed %d", async (seed) => {
    const [{ before, grown }, failing] = [itemsOf(seed), project()];
    expect(await failing(before)).toEqual(ids);
    await failing(before, { writeBaseline: "known.json" });
    expect(await failing(before, { baseline: "known.json" })).toEqual([]);
    expect(await failing(grown(before), { baseline: "known.json" })).toEqual(ids);
  });

  test.each(SEEDS.flatMap((seed) => [["above", seed] as const, ["atValue", seed] as const]))(
    "comments %s, seed %d",
    async (place, seed) => {
      const [{ before, grown }, failing] = [itemsOf(seed), project()];
      const waived = before.map((item) => (item.offends ? { ...item, [place]: comments } : item));
      expect(await failing(waived)).toEqual([]);
      expect(await failing(grown(waived))).toEqual(ids);
    },
  );

  const { resource } = kind;
  test.each(resource ? SEEDS : [])("waivers of resources, seed %d", async (seed) => {
    const { before, grown } = itemsOf(seed);
    const resources = before.filter(({ offends }) => offends).map((item) => resource?.(item));
    const failing = project({
      waivers: ids.flatMap((rule) => resources.map((resource) => ({ rule, resource, reason: "known" }))),
    });
    expect(await failing(before)).toEqual([]);
    expect(await failing(grown(before))).toEqual(ids);
  });
});
