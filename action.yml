name: policycheck
description: Check Terraform plans, Kubernetes manifests and Dockerfiles against Rego policies
branding:
  icon: shield
  color: green

inputs:
  command:
    description: test checks files; verify runs the tests of policies
    default: test
  paths:
    description: Files, folders and globs, one a line. By default, test checks the whole workspace.
  policy:
    description: Folders, files or bundles of policies, or builtin[:pack], one a line
  args:
    description: More arguments, one a line, such as --fail-on-warn or --data=settings.yaml. No shell reads them.
  summary:
    description: Whether to write the job summary
    default: "true"
  sarif-file:
    description: A file to write a SARIF report to

outputs:
  exit-code:
    description: The command's exit code. 3 means that something could not be checked.

runs:
  using: node24
  main: action/main.mjs
