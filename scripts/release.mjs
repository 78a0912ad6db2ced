// Builds a commit in a temporary clone, and tags the built files as v<version>. Pushes nothing.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "./build/files.mjs";
import { fail, npm, run } from "./build/run.mjs";
import { sizeProblems, tagTree } from "./release/tag.mjs";
import { writeReleaseTree } from "./release/tree.mjs";

const [revision = "main", ...extra] = process.argv.slice(2);
if (extra.length > 0 || revision.startsWith("-")) fail("usage: npm run release [-- <commit, by default main>]");

const git = (/** @type {string[]} */ ...args) => run("git", args, { cwd: root });
const parent = git("rev-list", "--max-count=1", revision, "--");
const tag = `v${JSON.parse(git("show", `${parent}:package.json`)).version}`;
if (git("tag", "--list", tag)) fail(`The tag ${tag} exists. Raise the version in package.json, and commit that.`);
// Without an identity git would refuse the commit, but only after the build.
git("var", "GIT_COMMITTER_IDENT");

const scratch = mkdtempSync(join(tmpdir(), "policycheck-release-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
const [checkout, tree] = [join(scratch, "checkout"), join(scratch, "tree")];

console.error(`Building ${tag} from ${revision} (${parent.slice(0, 7)})`);
git("clone", "--quiet", "--shared", "--no-checkout", root, checkout);
git("-C", checkout, "checkout", "--quiet", "--detach", parent);
npm(["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"], checkout);
npm(["run", "build"], checkout);
writeReleaseTree(checkout, tree);

// The tree has to run by itself, compiler included.
const env = { ...process.env, POLICYCHECK_CACHE_DIR: join(scratch, "cache") };
const { bin } = JSON.parse(readFileSync(join(tree, "package.json"), "utf8"));
const clean = join(checkout, "fixtures", "clean");
run(process.execPath, [bin.policycheck, "test", clean, "--policy", "builtin"], { cwd: tree, env });
run(process.execPath, [bin.policycheck, "eval", "1 + 1"], { cwd: tree, env });

const problems = sizeProblems(tree);
for (const { message } of problems) console.error(message);
if (problems.some(({ refused }) => refused)) fail("Nothing was tagged.");
tagTree(root, { tree, parent, tag });
console.log(`Tagged ${tag}. To publish it: git push origin ${tag}`);
