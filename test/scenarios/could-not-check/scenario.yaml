- name: a syntax error has its file and line
  args: test good.yaml -p broken.rego
  status: 3
  stdout: ""
  stderr includes: "error: broken.rego:5: unexpected } token"
- name: a type error has its file and line
  args: test good.yaml -p mistyped.rego
  status: 3
  stderr includes: "error: mistyped.rego:3: undefined function startwith"
- name: an unparsable file is named with its line, and the others are still checked
  args: test unparsable.yaml good.yaml -p replicas.rego
  status: 3
  stdout: |
    FAIL - good.yaml - main - one replica

    1 test, 0 passed, 0 warnings, 1 failure, 0 exceptions, 1 error
  stderr includes: "error: unparsable.yaml:2: "
- name: a conflict names the input and the rule, and the next file gets a fresh start
  args: test both.yaml good.yaml -p conflict.rego
  status: 3
  stdout includes: FAIL - good.yaml - main - size is 1
  stderr: |
    error: both.yaml: conflict.rego:5: eval_conflict_error: complete rules and functions must not produce multiple outputs
- name: a glob that matches nothing
  args: test *.json -p replicas.rego
  status: 3
  stderr includes: "*.json: this pattern matches no files"
- name: a missing policy folder
  args: test good.yaml -p nowhere
  status: 3
  stderr: |
    error: nowhere: no such file or folder
- name: empty standard input
  args: test - -p replicas.rego
  status: 3
  stderr includes: nothing was checked
- name: an unknown format
  args: test good.yaml -p replicas.rego -o jsno
  status: 3
  stderr includes: unknown output format "jsno"
- name: an unknown flag
  args: test good.yaml --polcy x
  status: 3
  stderr includes: unknown option '--polcy'
- name: a policy that runs too long is stopped, and the next file is still checked
  args: test both.yaml good.yaml -p endless.rego --timeout 1s
  status: 3
  stdout includes: 1 test, 1 passed
  stderr: |
    error: both.yaml: the policy ran past the time limit of 1s; raise it with --timeout
- name: a scheme that only conftest has is refused by name
  args: pull s3::bucket/policies
  status: 3
  stderr includes: the s3 scheme is not supported
- name: so it is for --update
  args: test good.yaml -p policy --update hg::example/policies
  status: 3
  stderr includes: the hg scheme is not supported
