- name: conftest.toml sets flags
  args: test app.yaml
  status: 1
  stdout includes: WARN - app.yaml - file - from the file
- name: the environment wins over the file
  args: test app.yaml
  env: {CONFTEST_NAMESPACE: "environment,flag", CONFTEST_FAIL_ON_WARN: "false"}
  status: 0
  stdout includes: 2 tests, 0 passed, 2 warnings
- name: a flag wins over both, and replaces their lists
  args: test app.yaml -n flag --fail-on-warn=false
  env: {CONFTEST_NAMESPACE: environment}
  status: 0
  stdout includes: 1 test, 0 passed, 1 warning
- name: a negative flag can be set too
  args: test app.yaml
  env: {CONFTEST_NO_FAIL: "1"}
  status: 0
- name: -c names another file
  args: test app.yaml -c other.toml
  status: 0
  stdout includes: "# warnings"
- name: a wrong value names its source
  args: test app.yaml
  env: {CONFTEST_COMBINE: maybe}
  status: 3
  stderr: |
    error: CONFTEST_COMBINE is not valid. Use true or false.
- name: so does a switch with a wrong value
  args: test app.yaml --combine=maybe
  status: 3
  stderr: |
    error: --combine=maybe is not valid. Use true or false.
