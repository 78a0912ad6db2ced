import { spawn } from "node:child_process";
import { once } from "node:events";
import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { command, folder } from "../support/command.js";

test.skipIf(process.platform === "win32")(
  "--watch reruns on each change, survives a mistake and ends cleanly",
  async () => {
    const cwd = folder({
      "policy/a_test.rego": "package main\ntest_a if data.a == 2\n",
      "data.json": '{"a": 1}',
      "other/c_test.rego": "package main\ntest_c if true\n",
    });
    const args = ["verify", "--watch", "-d", "data.json", "-o", "junit:policy/report.xml"];
    const child = spawn(process.execPath, [command, ...args], { cwd });
    onTestFinished(() => void child.kill());
    let output = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text) => {
        output += text;
      });
    }
    const runs = () => output.split("Watching for changes").length - 1;
    const shows = async (text: string, run: number) => {
      await expect.poll(() => output.includes(text) && runs() === run, { timeout: 120_000 }).toBe(true);
    };

    // In one step, so that no run sees half a file.
    const replace = (name: string, text: string) => {
      writeFileSync(join(cwd, "draft"), text);
      renameSync(join(cwd, "draft"), join(cwd, name));
    };

    await shows("1 test, 0 passed", 1);
    replace("policy/new.rego", "package main\nbroken if {");
    await shows("error: policy/new.rego:2", 2);
    replace("policy/new.rego", "package main\ntest_b if true\n");
    await shows("2 tests, 1 passed", 3);
    replace("data.json", '{"a": 2}');
    await shows("2 tests, 2 passed", 4);
    replace("policycheck.yaml", "version: 1\npolicies: 3\n");
    await shows("error: policycheck.yaml", 5);
    replace("policycheck.yaml", "version: 1\npolicies:\n  - files: ['*.yaml']\n    policy: [policy, other]\n");
    await shows("3 tests, 3 passed", 6);
    child.kill("SIGINT");
    expect(await once(child, "close")).toEqual([0, null]);
  },
);
