import { type LoadOptions, loadPolicy, UsageError } from "policycheck";
import { afterEach, describe, expect, test, vi } from "vitest";
import { check, POLICY, PUBLIC, plan, pod, verdicts } from "../support/adoption.js";
import { folder, policycheck } from "../support/command.js";

const load = (options: LoadOptions = {}) => loadPolicy({ modules: { "policy/main.rego": POLICY }, ...options });
const buckets = plan({ "aws_s3_bucket.site": PUBLIC, "aws_s3_bucket.logs": PUBLIC });
const waiver = { rule: "public", resource: "aws_s3_bucket.site", reason: "serves the site" };

afterEach(() => vi.useRealTimers());

describe("listed waivers", () => {
  const project = (expires: string) =>
    folder({
      "policy/main.rego": POLICY,
      "plan.json": buckets,
      "policycheck.yaml": `version: 1\nwaivers:\n  - ${JSON.stringify({ ...waiver, expires })}\n`,
    });

  test("of two public buckets, the waived one is an exception, whatever the format", async () => {
    const cwd = project("2999-01-01");
    expect(await check(cwd, "plan.json")).toMatchObject({
      status: 1,
      stderr: "",
      lines: ["FAIL - plan.json - aws_s3_bucket.logs is public", "EXCP - plan.json - aws_s3_bucket.site is public"],
    });
    const [result] = JSON.parse((await check(cwd, "plan.json", "-o", "json")).stdout);
    expect(result.failures).toHaveLength(1);
    expect(result.exceptions).toMatchObject([
      { exemption: { by: "waiver", level: "failure", reason: "serves the site", expires: "2999-01-01" } },
    ]);
  });

  test("after the expiry both fail, and the waiver is named", async () => {
    const { lines, stderr } = await check(project("2001-01-01"), "plan.json");
    expect(lines.map((line) => line.slice(0, 4))).toEqual(["FAIL", "FAIL"]);
    expect(stderr).toBe(
      "notice: policycheck.yaml:3: the waiver of public on aws_s3_bucket.site expired on 2001-01-01\n",
    );
  });

  test("a loaded policy honours a waiver to the end of its last day, and no longer", async () => {
    const policy = await load({ waivers: [{ ...waiver, expires: "2030-06-30" }] });
    vi.useFakeTimers({ toFake: ["Date"], now: new Date("2030-06-30T23:59:59Z") });
    expect(verdicts(policy.checkText(buckets))).toContain("exception: aws_s3_bucket.site is public");
    vi.setSystemTime(new Date("2030-07-01T00:00:00Z"));
    expect(verdicts(policy.checkText(buckets))).toContain("failure: aws_s3_bucket.site is public");
  });

  test.each([
    ['aws_s3_bucket.a["x.y"]', [true, false, false, false]],
    ["aws_s3_bucket.a[0]", [false, true, false, false]],
    ["aws_s3_bucket.a[*]", [true, true, false, false]],
    ["aws_s3_bucket.a", [false, false, false, false]],
    ["module.*.aws_s3_bucket.*", [false, false, false, true]],
  ])("the resource %s", async (resource, waived) => {
    const addresses = ['aws_s3_bucket.a["x.y"]', "aws_s3_bucket.a[0]", "aws_s3_bucket.a0", "module.m.aws_s3_bucket.a"];
    const policy = await load({ waivers: [{ ...waiver, resource }] });
    const found = verdicts(policy.checkText(plan(Object.fromEntries(addresses.map((address) => [address, PUBLIC])))));
    expect(addresses.map((address) => found.includes(`exception: ${address} is public`))).toEqual(waived);
  });

  test("rule, resource and path must all match", async () => {
    const policy = await load({
      waivers: [{ rule: "privileged", resource: "Pod/a", path: "dev/*.yaml", reason: "r" }],
    });
    const found = (text: string, name: string) => verdicts(policy.checkText(text, { name, locate: false }));
    expect(found(`${pod("a", "c")}    image: c:latest\n`, "./dev/a.yaml")).toEqual([
      "exception: c is privileged",
      "warning: an image is not pinned",
    ]);
    expect(found(pod("a", "c"), "prod/a.yaml")).toEqual(["failure: c is privileged"]);
    expect(found(pod("b", "c"), "dev/a.yaml")).toEqual(["failure: c is privileged"]);
  });

  test("a message that stands for several resources is waived only when all are", async () => {
    const text = plan({ "aws_s3_bucket.a": { force_destroy: true }, "aws_s3_bucket.b": { force_destroy: true } });
    const [a, b] = ["a", "b"].map((name) => ({ rule: "destroyable", resource: `aws_s3_bucket.${name}`, reason: "r" }));
    const half = (await load({ waivers: [a] })).checkText(text);
    expect(verdicts(half)).toEqual(["failure: a bucket can be destroyed"]);
    expect(half.notices).toEqual([expect.stringContaining("until it covers aws_s3_bucket.b")]);
    expect(verdicts((await load({ waivers: [a, b] })).checkText(text))).toEqual([
      "exception: a bucket can be destroyed",
    ]);
  });

  test("under --combine, a path waives nothing in another file", async () => {
    const cwd = folder({ "dev/a.yaml": pod("a", "c"), "prod/a.yaml": pod("a", "c") });
    const modules = {
      "c.rego": 'package main\ndeny contains "privileged" if input[_].contents.spec.containers[_].privileged',
    };
    const found = async (path: string) => {
      const policy = await loadPolicy({ cwd, modules, waivers: [{ rule: "main.deny", path, reason: "r" }] });
      return verdicts(await policy.checkFiles(["."], { combine: true }));
    };
    expect(await found("dev")).toEqual(["failure: privileged"]);
    expect(await found("{dev,prod}")).toEqual(["exception: privileged"]);
  });

  test("an unused waiver is named only by a run that could have used it", async () => {
    const cwd = folder({
      "policy/main.rego": POLICY,
      "k8s/a.yaml": pod("a"),
      "k8s/b.yaml": pod("b"),
      "policycheck.yaml": `version: 1
waivers:
  - {rule: privileged, resource: Pod/a, reason: r}
  - {rule: privileged, path: k8s/*.yaml, reason: r}
  - {rule: priviledged, resource: Pod/z, reason: r}
  - {rule: public, resource: aws_s3_bucket.site, reason: r}
`,
    });
    const named = async (...args: string[]) => (await check(cwd, ...args)).stderr.match(/(?<=yaml:)\d+/g);
    expect(await named("k8s/b.yaml")).toBeNull();
    expect(await named("k8s/a.yaml")).toEqual(["3"]);
    expect(await named("k8s")).toEqual(["3", "4"]);
    expect(await named()).toEqual(["3", "4", "5"]);
    expect(await named("-p", "builtin:dockerfile", "--allow-unmatched")).toBeNull();
  });

  test("each of many globs finds its own files", async () => {
    const paths = ["a1/**", "**/b1.yaml", "{c,d}/x.yaml", "e*/y/?.yaml", "./f/", "g/**/h"];
    const policy = await load({ waivers: paths.map((path) => ({ rule: "privileged", path, reason: path })) });
    const reasonFor = (name: string) =>
      policy.checkText(pod("p", "c"), { name }).results[0].findings[0].exemption?.reason;
    const names = ["a1/k/x.yaml", "b1.yaml", "d/x.yaml", "ee/y/1.yaml", "f/x.yaml", "g/h/x.yaml"];
    expect(names.map(reasonFor)).toEqual(paths);
    expect(["a12/x.yaml", "ab1.yaml", "e/y/12.yaml", "ff/x.yaml"].filter(reasonFor)).toEqual([]);
  });

  test("the library refuses a waiver without a reason", async () => {
    await expect(load({ waivers: [{ ...waiver, reason: " " }] })).rejects.toThrow(
      new UsageError("waivers[0].reason is empty"),
    );
  });
});

describe("inline waivers", () => {
  const ignore = "# policycheck:ignore privileged needs the host";
  const two = pod("p", "a", "b");
  const waivedIn = async (text: string, name = "p.yaml") => {
    const report = (await load()).checkText(text, { name, locate: false });
    expect(report.errors).toEqual([]);
    return verdicts(report).flatMap((line) => /^exception: (?:sudo )?(\w+)/.exec(line)?.[1] ?? []);
  };

  test.each([
    ["on the line", two.replace("true", `true ${ignore}`), ["a"]],
    ["above the line", two.replace("    privileged", `    ${ignore}\n    privileged`), ["a"]],
    ["above an item", two.replace("  - name: b", `  ${ignore}\n\n  # more\n  - name: b`), ["b"]],
    ["on an item's first line", two.replace("name: a", `name: a ${ignore}`), ["a"]],
    ["above a key whose list is not indented", two.replace("  containers", `  ${ignore}\n  containers`), ["a", "b"]],
    ["above another block", two.replace("metadata", `${ignore}\nmetadata`), []],
    ["above the first document", `${ignore}\n${two}---\n${pod("q", "c")}`, ["a", "b"]],
    ["above the second document", `${two}---\n${ignore}\n${pod("q", "c")}`, ["c"]],
    ["on the separator", `${two}--- ${ignore}\n${pod("q", "c")}`, ["c"]],
    ["with Windows line ends", `${ignore}\n${two}`.replaceAll("\n", "\r\n"), ["a", "b"]],
    ["for another rule", `# policycheck:ignore latest r\n${two}`, []],
    ["in a quoted string", two.replace("- name: a", `- note: "x ${ignore}"\n    name: a`), []],
    ["in a block string", two.replace("spec", `note: |\n  ${ignore}\nspec`), []],
    ["after a string that holds one", `note: "a ${ignore}"\n${two.replace("name: b", `name: b ${ignore}`)}`, ["b"]],
    ["on a line that is commented out", two.replace("spec", `# old: 1 ${ignore}\nspec`), []],
    ["above an item that is commented out", two.replace("  - name: b", `  ${ignore}\n  # - name: x\n  - name: b`), []],
    ["above a note", two.replace("  - name: b", `  ${ignore}\n  # note: ask the owner\n  - name: b`), ["b"]],
    ["in JSON", JSON.stringify({ note: ` ${ignore}`, spec: { containers: [{ name: "a", privileged: true }] } }), []],
  ])("YAML: %s", async (_, text, waived) => {
    expect(await waivedIn(text)).toEqual(waived);
  });

  const sudo = "# policycheck:ignore sudo installs tools";
  test.each([
    ["above an instruction", `FROM x\n${sudo}\nRUN \\\n  sudo a\nRUN sudo b\n`, ["a"]],
    ["inside an instruction", `FROM x\nRUN true \\\n  ${sudo}\n  && sudo a\nRUN sudo b\n`, ["a"]],
    ["above a stage", `${sudo}\nFROM x\nRUN sudo a\nRUN sudo b\nFROM y\nRUN sudo c\n`, ["a", "b"]],
    ["in a heredoc", `FROM x\nRUN <<E\n${sudo}\nE\nRUN sudo a\n`, []],
    ["above an instruction that is commented out", `FROM x\n${sudo}\n# RUN sudo old\nRUN sudo a\n`, []],
    ["at the end", `FROM x\nRUN sudo a\n${sudo}\n`, []],
  ])("Dockerfile: %s", async (_, text, waived) => {
    expect(await waivedIn(text, "Dockerfile")).toEqual(waived);
  });

  test("one line's waiver does not cover another line with the same message", async () => {
    const text = (second: string) =>
      `spec:\n  containers:\n  - image: a:latest # policycheck:ignore latest r\n  - image: b:latest ${second}\n`;
    expect(await waivedIn(text(""))).toEqual([]);
    expect(await waivedIn(text("# policycheck:ignore latest r"))).toEqual(["an"]);
  });

  test("a plan's findings are waived in its .tf files", async () => {
    const ignore = "policycheck:ignore public serves the site";
    const bucket = (name: string, inside = "") =>
      `resource "aws_s3_bucket" "${name}" {\n  acl = "public-read" ${inside}\n}\n`;
    const names = ["above", "line", "plain", "quoted", "after_comment"].map((name) => `aws_s3_bucket.${name}`);
    const cwd = folder({
      "policy/main.rego": POLICY,
      "plan.json": plan({
        ...Object.fromEntries([...names, "module.m.aws_s3_bucket.deep[0]"].map((name) => [name, PUBLIC])),
        "aws_s3_bucket.fixed": {},
      }),
      "tf/main.tf": [
        `# ${ignore}\n${bucket("above")}`,
        bucket("line", `// ${ignore}`),
        bucket("plain"),
        `resource "aws_s3_bucket" "quoted" {\n  note = <<E\n# ${ignore}\nE\n  acl = "public-read"\n}\n`,
        `/*\n# ${ignore}\n*/\n${bucket("after_comment")}`,
        `# ${ignore}\n${bucket("fixed")}`,
        'module "m" {\n  source = "./m"\n}\n',
      ].join(""),
      "tf/m/main.tf": `# ${ignore}\n${bucket("deep")}`,
    });
    const { lines, stderr } = await check(cwd, "plan.json", "--source", "tf");
    expect(lines.filter((line) => line.startsWith("EXCP")).map((line) => /bucket\.(\w+)/.exec(line)?.[1])).toEqual([
      "above",
      "line",
      "deep",
    ]);
    expect(lines).toHaveLength(6);
    expect(stderr).toBe("notice: tf/main.tf:23: the waiver of public is unused\n");
    expect(await check(cwd, "plan.json", "--source", "none")).toMatchObject({ status: 3, stdout: "" });
  });

  test("the reason and the expiry are reported", async () => {
    const policy = await load();
    const report = (date: string) =>
      policy.checkText(`# policycheck:ignore privileged expires=${date} a b\n${pod("p", "a")}`);
    expect(report("2999-01-01").results[0].findings[0].exemption).toEqual({
      by: "inline",
      level: "failure",
      reason: "a b",
      expires: "2999-01-01",
    });
    expect(verdicts(report("2001-01-01"))).toEqual(["failure: a is privileged"]);
    expect(report("2001-01-01").notices).toEqual(["-:1: the waiver of privileged expired on 2001-01-01"]);
  });

  test.each([
    ["", "does not name one rule"],
    [" * all is well", "does not name one rule"],
    [" privileged", "gives no reason"],
    [" privileged expires=2999-01-01", "gives no reason"],
    [" privileged expires=2999-02-30 why", "has an expiry that is not valid"],
    [" privileged exp:2999-01-01 why", "has an expiry that is not valid"],
    [' privileged message="open why', "has a message that is not valid"],
    [" privileged why until 2999-01-01", "has an expiry that is not valid"],
  ])("policycheck:ignore%s is an error", async (words, problem) => {
    const report = (await load()).checkText(`# policycheck:ignore${words}\n${pod("p", "a")}`);
    expect(report.errors).toEqual([{ file: "-", line: 1, message: expect.stringContaining(problem) }]);
    expect(verdicts(report)).toEqual(["failure: a is privileged"]);
  });

  test("an unused one is named, also when its id is mistyped", async () => {
    const policy = await load();
    expect(policy.checkText(`${ignore}\n${pod("p")}`).notices).toEqual(["-:1: the waiver of privileged is unused"]);
    expect(policy.checkText(`# policycheck:ignore priviledged r\n${pod("p", "a")}`).notices).toEqual([
      "-:1: the waiver of priviledged is unused: no rule with this id ran",
    ]);
  });

  test("the flag or the configuration forbids them", async () => {
    const cwd = folder({ "policy/main.rego": POLICY, "strict.yaml": "version: 1\ninlineWaivers: false\n" });
    const run = (...args: string[]) => policycheck(["test", "-", ...args], { cwd, stdin: `${ignore}\n${two}` });
    const forbidden = { status: 1, stderr: expect.stringContaining("inline waivers are forbidden") };
    expect(await run()).toMatchObject({ status: 0 });
    expect(await run("--no-inline-waivers")).toMatchObject(forbidden);
    expect(await run("--config", "strict.yaml")).toMatchObject(forbidden);
  });
});

describe("definitions that share an id", () => {
  const modules = {
    "p.rego": `package main
deny contains sprintf("%s has no limits", [c.name]) if { some c in input.spec.containers; not c.limits }
deny contains sprintf("%s is privileged", [c.name]) if { some c in input.spec.containers; c.privileged }
`,
  };
  const commented = (words: string) =>
    pod("p", "a").replace("  - name", `  # policycheck:ignore main.deny ${words}\n  - name`);
  const narrowed = ["exception: a has no limits", "failure: a is privileged"];

  test("a waiver that covers several is named", async () => {
    const report = (await loadPolicy({ modules })).checkText(commented("r"));
    expect(verdicts(report)).toEqual(["exception: a has no limits", "exception: a is privileged"]);
    expect(report.notices).toEqual([
      '-:6: the waiver of main.deny covers 2 rule definitions (p.rego:2, p.rego:3); narrow it with message="<text>"',
    ]);
  });

  test("a message narrows it", async () => {
    const inline = (await loadPolicy({ modules })).checkText(commented('message="no limits" r'));
    expect([verdicts(inline), inline.notices]).toEqual([narrowed, []]);
    const listed = await loadPolicy({
      modules,
      waivers: [{ rule: "main.deny", message: "has * limits", reason: "r" }],
    });
    expect(verdicts(listed.checkText(pod("p", "a")))).toEqual(narrowed);
  });
});

test("a helper that holds on many values is waived once all of them are", async () => {
  const modules = {
    "p.rego": 'package main\ndeny contains "public" if any\nany if input.resource_changes[_].change.after.acl\n',
  };
  const buckets = (count: number) =>
    plan(Object.fromEntries(Array.from({ length: count }, (_, i) => [`bucket.a[${i}]`, PUBLIC])));
  const waivers = Array.from({ length: 100 }, (_, i) => ({
    rule: "main.deny",
    resource: `bucket.a[${i}]`,
    reason: "r",
  }));
  const policy = await loadPolicy({ modules, waivers });
  expect(verdicts(policy.checkText(buckets(100)))).toEqual(["exception: public"]);
  expect(policy.checkText(buckets(101)).notices).toEqual([expect.stringContaining("until it covers bucket.a[100]")]);
});

test.each(['not input.spec[name] == "on"', 'input.spec[name] == "bad"'])(
  "settings that a comprehension finds by %s each need a comment",
  async (condition) => {
    const rule = `deny contains concat(",", bad) if { bad := [name | some name in ["a", "b", "c"]; ${condition}]; bad != [] }`;
    const policy = await loadPolicy({ modules: { "p.rego": `package main\n${rule}` } });
    const levelWith = (commented: string) => {
      const lines = ["a: bad", "b: bad", 'c: "on"'].map(
        (line) => `  ${line}${commented.includes(line[0]) ? " # policycheck:ignore main.deny r" : ""}`,
      );
      return policy.checkText(`spec:\n${lines.join("\n")}`).results[0].findings[0].level;
    };
    expect(["a", "b", "c", "bc", "ab"].map(levelWith)).toEqual([
      "failure",
      "failure",
      "failure",
      "failure",
      "exception",
    ]);
  },
);
