import { withSlashes } from "../input/walk.js";

/** Settings and lock files of other tools. Several allow comments or are large, so they are best left unparsed. */
const OTHER_TOOLS = [
  /(^|\/)(package|package-lock|npm-shrinkwrap|composer|deno|biome|renovate|turbo|\.?devcontainer|\.eslintrc)\.jsonc?$/,
  /(^|\/)[jt]sconfig(\.[^/]+)?\.json$/,
  /(^|\/)(pnpm-lock|mkdocs|\.gitlab-ci|\.pre-commit-[a-z]+)\.ya?ml$/,
  /(^|\/)(\.vscode|\.idea|\.github\/(workflows|ISSUE_TEMPLATE))\/[^/]+$/,
];

/** Whether a file's name settles that it holds no infrastructure. */
export function isUnrelatedFile(path: string): boolean {
  const slashed = withSlashes(path);
  return OTHER_TOOLS.some((pattern) => pattern.test(slashed));
}
