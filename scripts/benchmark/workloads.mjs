import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parse } from "../../dist/index.js";
import { here, policycheck, usePolicy, write } from "./command.mjs";
import { manifests } from "./manifests.mjs";
import { plan } from "./plan.mjs";
import { terraformSource } from "./terraform-source.mjs";

/**
 * @typedef {import("./measure.mjs").Command} Command
 *
 * @typedef {object} Contest
 * @property {Command} ours
 * @property {Command} [peer]
 * @property {(stdout: string) => string[]} [findings] what both must agree on
 *
 * @typedef {object} Workload
 * @property {string} name
 * @property {string} title
 * @property {boolean} [scales] also run at a tenth of the size
 * @property {number} [rounds]
 * @property {(cwd: string, scale: number) => Contest} prepare
 */

/** @param {string} stdout */
const sortedLines = (stdout) => stdout.split("\n").sort();

/**
 * @param {string} cwd
 * @param {string} policy a folder of ./policy
 * @param {Record<string, string>} files
 * @param {string[]} args
 * @returns {Contest}
 */
function againstConftest(cwd, policy, files, args) {
  usePolicy(cwd, policy);
  write(cwd, files);
  const argv = [...args, "--no-color"];
  return { ours: { argv: [...policycheck, ...argv] }, peer: { argv: ["conftest", ...argv] }, findings: sortedLines };
}

/** @param {number} count */
const manifestFiles = (count) =>
  Object.fromEntries(manifests(count).map((text, i) => [`k8s/${i % 50}/${i}.yaml`, text]));

/**
 * @param {string} cwd
 * @param {string} format
 * @returns {Contest}
 */
function linesAgainstNone(cwd, format, policy = "kubernetes", files = manifestFiles(5000)) {
  const { ours } = againstConftest(cwd, policy, files, ["test", policy === "kubernetes" ? "k8s" : "plan.json"]);
  return { ours: { argv: [...ours.argv, "-o", format] }, peer: ours };
}

const OWNER_RULE = {
  "policy/owner.rego": `package main

deny contains sprintf("%s has no owner", [name]) if not input.metadata.labels.owner
`,
};

/** @type {Workload[]} */
export const workloads = [
  {
    name: "files",
    title: "5,000 manifest files",
    scales: true,
    prepare: (cwd, scale) => againstConftest(cwd, "kubernetes", manifestFiles(5000 * scale), ["test", "k8s"]),
  },
  {
    name: "stream",
    title: "The same as one stream",
    scales: true,
    prepare: (cwd, scale) =>
      againstConftest(cwd, "kubernetes", { "all.yaml": manifests(5000 * scale).join("---\n") }, ["test", "all.yaml"]),
  },
  {
    name: "plan",
    title: "A 50 MB plan, 20,000 resources",
    scales: true,
    prepare: (cwd, scale) =>
      againstConftest(cwd, "terraform", { "plan.json": plan(20_000 * scale) }, ["test", "plan.json"]),
  },
  {
    name: "join",
    title: "That plan, a rule that joins by key",
    scales: true,
    prepare: (cwd, scale) => againstConftest(cwd, "join", { "plan.json": plan(20_000 * scale) }, ["test", "plan.json"]),
  },
  {
    name: "huge",
    title: "A 200 MB plan",
    scales: true,
    rounds: 1,
    prepare: (cwd, scale) =>
      againstConftest(cwd, "terraform", { "plan.json": plan(80_000 * scale) }, ["test", "plan.json"]),
  },
  {
    name: "source",
    title: "Terraform source, 2,000 resources, against parsing it",
    scales: true,
    prepare(cwd, scale) {
      write(cwd, { "main.tf": terraformSource(2000 * scale) });
      return {
        ours: { argv: [...policycheck, "test", ".", "-p", "builtin:terraform"] },
        peer: { argv: [...policycheck, "parse", "main.tf"] },
      };
    },
  },
  {
    name: "hook",
    title: "One manifest",
    rounds: 41,
    prepare: (cwd) => againstConftest(cwd, "kubernetes", manifestFiles(1), ["test", "k8s/0/0.yaml"]),
  },
  {
    name: "start",
    title: "One manifest, against Node alone",
    rounds: 41,
    prepare: (cwd) => ({
      ours: againstConftest(cwd, "kubernetes", manifestFiles(1), ["test", "k8s/0/0.yaml"]).ours,
      peer: { argv: ["node", "-e", "0"] },
    }),
  },
  {
    name: "start-packs",
    title: "One manifest and the packs, against Node alone",
    rounds: 41,
    prepare(cwd) {
      write(cwd, manifestFiles(1));
      return {
        ours: { argv: [...policycheck, "test", "k8s/0/0.yaml", "-p", "builtin"] },
        peer: { argv: ["node", "-e", "0"] },
      };
    },
  },
  {
    name: "hcl",
    title: "Parsing 450 kB of HCL in 100 files",
    scales: true,
    prepare(cwd, scale) {
      const files = Array.from({ length: 100 * scale }, (_, i) => [`tf/${i}.tf`, terraformSource(20)]);
      write(cwd, Object.fromEntries(files));
      const args = ["parse", ...files.map(([name]) => name)];
      const findings = (/** @type {string} */ stdout) => sortedLines(stdout.trim());
      return { ours: { argv: [...policycheck, ...args] }, peer: { argv: ["conftest", ...args] }, findings };
    },
  },
  {
    name: "cold",
    title: "Cold cache, 3,000 lines of Rego",
    scales: true,
    prepare(cwd, scale) {
      const source = readFileSync(join(here, "policy", "terraform", "aws.rego"), "utf8");
      const packages = Array.from(
        { length: Math.round((3000 * scale) / source.split("\n").length) },
        (_, i) => `team${i}`,
      );
      write(cwd, Object.fromEntries(packages.map((name) => [`policy/${name}.rego`, source.replace("main", name)])));
      write(cwd, { "plan.json": plan(1) });
      const before = () => rmSync(join(cwd, "cache"), { recursive: true, force: true });
      return {
        ours: { argv: [...policycheck, "test", "plan.json"], before },
        peer: { argv: ["opa", "build", "-t", "wasm", ...packages.flatMap((name) => ["-e", name]), "policy"] },
      };
    },
  },
  {
    name: "verify",
    title: "`verify`, 500 tests",
    scales: true,
    prepare(cwd, scale) {
      const tests = manifests(500 * scale).map((text, i) => {
        const object = parse(text);
        object.metadata.namespace = "default";
        const message = `${object.kind}/${object.metadata.name} is in the default namespace`;
        return `test_case_${i} if {\n\t"${message}" in deny with input as ${JSON.stringify(object)}\n}\n`;
      });
      return againstConftest(cwd, "kubernetes", { "policy/main_test.rego": `package main\n\n${tests.join("\n")}` }, [
        "verify",
      ]);
    },
  },
  {
    name: "lines",
    title: "5,000 files with lines, against without",
    prepare: (cwd) => linesAgainstNone(cwd, "github"),
  },
  {
    name: "failing-lines",
    title: "5,000 files that all fail, with lines, against without",
    scales: true,
    prepare: (cwd, scale) =>
      linesAgainstNone(cwd, "github", "kubernetes", { ...manifestFiles(5000 * scale), ...OWNER_RULE }),
  },
  {
    name: "plan-lines",
    title: "The 50 MB plan with lines, against without",
    prepare: (cwd) => linesAgainstNone(cwd, "github", "terraform", { "plan.json": plan(20_000) }),
  },
];

/**
 * A CI job as it starts: no cache, a few manifests, and a report with lines.
 * @param {string} [policies] a folder of Rego, in place of the benchmark's own
 * @returns {Workload}
 */
export function coldJobWorkload(policies) {
  return {
    name: "job",
    title: `A cold CI job: 20 manifests, ${policies ? "the given Rego" : "2,100 lines of Rego"}, SARIF`,
    scales: !policies,
    prepare(cwd, scale) {
      const source = ["objects", "workloads"].map((name) =>
        readFileSync(join(here, "policy", "kubernetes", `${name}.rego`), "utf8"),
      );
      const teams = Array.from({ length: policies ? 0 : 10 * scale }, (_, i) => `team${i}`);
      for (const team of teams)
        write(
          cwd,
          Object.fromEntries(source.map((text, i) => [`policy/${team}/${i}.rego`, text.replace("main", team)])),
        );
      if (policies) cpSync(policies, join(cwd, "policy"), { recursive: true });
      write(cwd, manifestFiles(20));
      const args = ["test", "k8s", "--all-namespaces", "-o", "sarif"];
      const before = () => rmSync(join(cwd, "cache"), { recursive: true, force: true });
      // conftest has to be told of the older syntax, which policycheck detects.
      const isOlder = spawnSync("conftest", args, { cwd }).stderr.includes("rego_parse_error");
      return {
        ours: { argv: [...policycheck, ...args], before },
        peer: { argv: ["conftest", ...args, ...(isOlder ? ["--rego-version", "v0"] : [])] },
        findings: sarifMessages,
      };
    },
  };
}

/** @param {string} stdout */
function sarifMessages(stdout) {
  /** @type {{ level: string, message: { text: string } }[]} */
  const results = JSON.parse(stdout).runs[0].results;
  const messages = results
    .filter(({ level }) => level === "error" || level === "warning")
    .map(({ message }) => message.text);
  if (messages.length === 0) throw new Error("nothing was found, so no line was looked for");
  return messages.sort();
}

/**
 * @param {string} library the `library` folder of a gatekeeper-library checkout
 * @returns {Workload}
 */
export function gatekeeperWorkload(library) {
  return {
    name: "gatekeeper",
    title: "2,000 objects, the Gatekeeper library",
    scales: true,
    rounds: 1,
    prepare(cwd, scale) {
      const paths = readdirSync(library, { recursive: true }).filter((path) =>
        /(template|constraint)\.yaml$/.test(path),
      );
      for (const [i, path] of paths.sort().entries()) {
        const object = parse(readFileSync(join(library, path)));
        // Samples reuse names, and gator keeps only the last constraint of a name.
        if (object.kind !== "ConstraintTemplate") object.metadata.name += `-${i}`;
        write(cwd, { [`gatekeeper/${i}.json`]: JSON.stringify(object) });
      }
      write(cwd, { "objects.yaml": manifests(2000 * scale, { pods: true }).join("---\n") });
      return {
        ours: { argv: [...policycheck, "test", "objects.yaml", "-p", "gatekeeper"] },
        peer: {
          argv: ["gator", "test", "--enable-k8s-native-validation=false", "-f", "gatekeeper", "-f", "objects.yaml"],
        },
        findings: constraintFindings,
      };
    },
  };
}

/**
 * Each violation as its constraint, object and message, from the lines of either tool.
 * @param {string} stdout
 */
function constraintFindings(stdout) {
  const gator = [...stdout.matchAll(/^\S+\/(\w+) (\S+): \["(.+?)"\] Message: (".*")$/gm)].map(
    ([, kind, object, constraint, quoted]) => `${constraint} ${kind}/${object} ${JSON.parse(quoted)}`,
  );
  const ours = [...stdout.matchAll(/^\w+ - .*? - gatekeeper - \[\w+\/(.+?)\] (\S+): (.*)$/gm)].map((match) =>
    match.slice(1).join(" "),
  );
  if (gator.length + ours.length === 0) throw new Error("no violation was found");
  return [...gator, ...ours].sort();
}
