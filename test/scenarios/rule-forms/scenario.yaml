- name: every rule name and member form reports, warnings first
  args: test pods.yaml
  status: 1
  stdout: |
    WARN - pods.yaml - main - edge has no owner
    WARN - pods.yaml - main - web has no owner
    FAIL - pods.yaml - main - edge is on the host network
    FAIL - pods.yaml - main - edge is a bare Pod
    EXCP - pods.yaml - main - data.main.exception[_][_] == "bare_pod"

    8 tests, 3 passed, 2 warnings, 2 failures, 1 exception
- name: --fail-on-warn moves failures to 2
  args: test pods.yaml --fail-on-warn --quiet -o tap
  status: 2
- name: --fail-on-warn gives 1 for warnings alone
  args: test - --fail-on-warn --suppress-exceptions
  stdin: '{"kind": "Pod", "metadata": {"name": "web"}}'
  status: 1
  stdout: |
    WARN - - main - web has no owner

    4 tests, 2 passed, 1 warning, 0 failures, 1 exception
- name: --no-fail hides failures from the exit code
  args: test pods.yaml --no-fail
  status: 0
- name: --no-fail does not hide a file that was not checked
  args: test pods.yaml absent.yaml --no-fail
  status: 3
  stderr: |
    error: absent.yaml: no such file or folder
- name: --quiet prints nothing for a clean run
  args: test - --quiet
  stdin: "kind: Service"
  status: 0
  stdout: ""
