name: policycheck
description: Check Terraform plans, Kubernetes manifests and Dockerfiles against Rego policies
branding:
  icon: shield
  color: green

inputs:
  command:
    description: The command to run. test checks files, and verify runs the policies' tests.
    default: test
  paths:
    description: Files, folders and globs, one per line. By default, test checks the whole workspace.
  policy:
    description: Folders, files or bundles of policies, or builtin[:pack], one per line
  args:
    description: More arguments, one per line, such as --fail-on-warn or --data=settings.yaml. They are not passed through a shell.
  pull:
    description: Whether to first download the remote policies that policycheck.yaml names
    default: "false"
  summary:
    description: Whether to write the job summary
    default: "true"
  sarif-file:
    description: A file to write a SARIF report to
  cache:
    description: Whether to keep compiled policies between jobs. Only a push to the default branch saves them.
    default: "true"

outputs:
  exit-code:
    description: The command's exit code. 3 means that something could not be checked.

runs:
  using: node24
  main: action/main.mjs
