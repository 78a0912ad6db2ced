import { version } from "../version.js";
import type { Scaffold } from "./init-policy.js";
import type { InstallSource } from "./init-source.js";

const HEAD = `name: policycheck

on: [push, pull_request]

permissions:
  contents: read

jobs:
  policycheck:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
`;

const NODE = `      - uses: actions/setup-node@v5
        with:
          node-version: 24
          package-manager-cache: false
`;

/** The folder is outside the checkout, so a pull request cannot commit a compiled policy into it. */
const CACHE = `        with:
          path: ~/.cache/policycheck/*.program
          key: policycheck-\${{ github.sha }}
`;

const RESTORE_CACHE = `      - name: Restore compiled policies
        uses: actions/cache/restore@v5
${CACHE}          restore-keys: policycheck-
`;

const SAVE_CACHE = `      - name: Save compiled policies, which only the default branch may do
        if: \${{ !cancelled() && github.event_name == 'push' && github.ref == format('refs/heads/{0}', github.event.repository.default_branch) }}
        uses: actions/cache/save@v5
${CACHE}`;

const VARIABLE = "POLICYCHECK_PACKAGE";
const VARIABLE_HINT = `Set the repository variable ${VARIABLE} to the git URL of a policycheck release, or the URL of its tarball`;

export function workflowFile({ repository, isDependency }: InstallSource, hasTests: boolean): Scaffold {
  const file = (steps: string, afterwards?: string): Scaffold => ({
    path: ".github/workflows/policycheck.yml",
    text: HEAD + steps,
    afterwards,
  });
  const name = repository?.hostname === "github.com" && /^\/([\w.-]+\/[\w.-]+?)(\.git)?\/?$/.exec(repository.pathname);
  if (name) {
    const action = `      - uses: ${name[1]}@v${version}\n`;
    return file(hasTests ? `${action}        with:\n          command: verify\n${action}` : action);
  }
  const steps = commandSteps("policycheck", hasTests);
  // A runner cannot reach a folder on this machine.
  if (repository && repository.protocol !== "file:")
    return file(installSteps(JSON.stringify(`git+${repository.href}#v${version}`)) + steps);
  if (isDependency)
    return file(`${NODE}      - run: npm ci\n${commandSteps("node_modules/.bin/policycheck", hasTests)}`);
  return file(
    installSteps(`\${{ vars.${VARIABLE} }}`, `:?${VARIABLE_HINT}`) + steps,
    `The workflow does not know where to get policycheck, and fails until it does.\n${VARIABLE_HINT}.`,
  );
}

function installSteps(value: string, ifUnset = ""): string {
  return `${NODE}      - name: Install policycheck
        run: npm install --global --allow-git=root --allow-remote=root "\${${VARIABLE}${ifUnset}}"
        env:
          ${VARIABLE}: ${value}
`;
}

function commandSteps(program: string, hasTests: boolean): string {
  const verify = `      - run: ${program} verify --output github\n`;
  const test = `      - run: ${program} test --output github --output "markdown:$GITHUB_STEP_SUMMARY"\n`;
  return RESTORE_CACHE + (hasTests ? verify : "") + test + SAVE_CACHE;
}
