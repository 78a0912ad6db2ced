- name: main runs by default, and the packages left out are named
  args: test app.yaml
  status: 1
  stdout: |
    FAIL - app.yaml - main - from main

    1 test, 0 passed, 0 warnings, 1 failure, 0 exceptions
  stderr: |
    notice: the rules in team.api, team.web did not run, since there is a package main; add -n or --all-namespaces
- name: without main every package runs, in v0 and v1 alike
  args: test app.yaml -p policy/team
  status: 1
  stdout: |
    FAIL - app.yaml - team.api - from v0
    FAIL - app.yaml - team.web - from v1

    2 tests, 0 passed, 0 warnings, 2 failures, 0 exceptions
  stderr: ""
- name: namespaces take globs and comma lists
  args: test app.yaml -n=team.w*,main
  status: 1
  stdout: |
    FAIL - app.yaml - main - from main
    FAIL - app.yaml - team.web - from v1

    2 tests, 0 passed, 0 warnings, 2 failures, 0 exceptions
- name: --all-namespaces runs them all
  args: test app.yaml --all-namespaces=true
  status: 1
  stdout includes: 3 tests, 0 passed, 0 warnings, 3 failures
- name: a misspelt namespace lists the packages
  args: test app.yaml -n main,mian
  status: 3
  stdout: ""
  stderr: |
    error: no package matches the namespace "mian"; the packages found are: helpers (no rules), main, team.api, team.web
- name: a namespace without rules is refused
  args: test app.yaml -n helpers
  status: 3
  stderr includes: the namespace helpers has no rules
- name: policies without any rule are refused
  args: test app.yaml -p policy/helpers.rego
  status: 3
  stderr includes: no package has a deny, violation or warn rule
- name: --rego-version forces one version
  args: test app.yaml --rego-version v1
  status: 3
  stderr includes: "policy/team/api.rego:3: `if` keyword is required"
