import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { load } from "js-yaml";
import { expect, test } from "vitest";
import { folder, policycheck, root } from "./support/command.js";

const PAGE = join(root, "docs", "getting-started.md");
/** A code block, with the name of its file when the paragraph above ends in one. */
const BLOCK = /(?:`(?<file>[^`\n]+)`:\n\n)?```(?<language>\w+)\n(?<body>.*?)^```/dgms;

const words = (line: string) => [...line.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word);

function git(args: string[], cwd: string) {
  const home = folder({ config: "[user]\nname = test\nemail = test@example.com\n" });
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("GIT_"));
  const env = { ...Object.fromEntries(inherited), GIT_CONFIG_GLOBAL: join(home, "config"), GIT_CONFIG_NOSYSTEM: "1" };
  execFileSync("git", args, { cwd, env, stdio: "pipe" });
}

/** Writes the page's files and runs its commands. Returns the page with the output that they really print. */
async function follow(page: string, cwd: string) {
  const exitCodes: (number | null)[] = [];
  let actual = "";
  let copied = 0;
  for (const { groups, indices } of page.matchAll(BLOCK)) {
    const { file, language, body } = groups;
    if (language === "sh") {
      for (const [program, ...args] of body.trim().split("\n").map(words)) {
        expect(program).toBe("git");
        git(args, cwd);
      }
    } else if (language === "console") {
      actual += page.slice(copied, indices.groups.body[0]);
      copied = indices.groups.body[1];
      for (const [line, typed] of body.matchAll(/^\$ policycheck (.*)\n/gm)) {
        // The page shows a terminal, where the default format is `pretty`.
        const args = typed === "init" ? [typed] : [...words(typed), "-o", "pretty"];
        const { status, stdout, stderr } = await policycheck(args, { cwd });
        actual += line + stderr + stdout;
        exitCodes.push(status);
      }
    } else if (language !== "text") {
      mkdirSync(dirname(join(cwd, file)), { recursive: true });
      writeFileSync(join(cwd, file), body);
    }
  }
  return { actual: actual + page.slice(copied), exitCodes };
}

/** Runs the policycheck steps of the workflow that `init` wrote, on a fresh clone of a branch. */
async function runWorkflow(origin: string, branch: string) {
  const cwd = folder();
  git(["clone", "--branch", branch, origin, "."], cwd);
  const { jobs } = load(readFileSync(join(cwd, ".github/workflows/policycheck.yml"), "utf8"));
  const runs = [];
  for (const { run = "" } of jobs.policycheck.steps) {
    const [program, ...args] = words(run.replace("$GITHUB_STEP_SUMMARY", "summary.md"));
    if (program === "policycheck") runs.push(await policycheck(args, { cwd }));
  }
  return runs;
}

// After a change in output, `npx vitest run test/getting-started.test.ts --update` rewrites the page's console blocks.
test("the getting-started page shows what its commands print, and ends in a failing pull request", async () => {
  const page = readFileSync(PAGE, "utf8");
  const [origin, cwd] = [folder(), folder()];
  git(["init", "--bare"], origin);
  git(["init", "--initial-branch=main"], cwd);
  git(["remote", "add", "origin", origin], cwd);

  const { actual, exitCodes } = await follow(page, cwd);
  expect(exitCodes).toEqual([0, 0, 0, 1]);
  await expect(actual).toMatchFileSnapshot(PAGE);

  const [annotation] = /^::error .*\n/m.exec(page);
  expect(await runWorkflow(origin, "main")).toMatchObject([{ status: 0 }, { status: 0 }]);
  expect(await runWorkflow(origin, "run-as-root")).toMatchObject([
    { status: 0 },
    { status: 1, stdout: expect.stringContaining(annotation) },
  ]);
});
