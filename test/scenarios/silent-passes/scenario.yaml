- name: a boolean deny is refused
  args: test pod.yaml -p boolean.rego
  status: 3
  stderr includes: "boolean.rego:3: deny is a boolean, so it can never report"
- name: so is deny[msg] with if
  args: test pod.yaml -p object.rego
  status: 3
  stderr includes: "object.rego:3: deny is an object, not a set"
- name: and a literal number among the messages
  args: test pod.yaml -p number.rego
  status: 3
  stderr includes: "number.rego:3: deny holds a number"
- name: a member that turns out not to be a message is an error for that file
  args: test pod.yaml -p computed.rego -n member
  status: 3
  stderr includes: "pod.yaml: computed.rego:3: deny holds an object with no \"msg\" string"
- name: a rule that turns out to be a boolean is too
  args: test pod.yaml -p value.rego
  status: 3
  stderr includes: deny is a boolean, not a set of messages
- name: a near miss gets a notice, names that differ in case both run, and an empty message is a failure
  args: test pod.yaml -p names.rego
  status: 1
  stdout: "FAIL - pod.yaml - main - lower\nFAIL - pod.yaml - main - upper\nFAIL - pod.yaml - main - \n\n3 tests, 0 passed, 0 warnings, 3 failures, 0 exceptions\n"
  stderr: |
    notice: names.rego:3: denyRoot does not run: a rule reports only when named deny, violation or warn, or like deny_root
- name: a rule for single documents cannot pass a combined input
  args: test pod.yaml -p names.rego --combine
  status: 3
  stderr includes: package main reads input.kind, but with --combine the input is a list
- name: plan rules on a Pod get a notice
  args: test pod.yaml -p plan.rego
  status: 0
  stderr: |
    notice: package terraform reads only input.resource_changes, which no input has; are these the right files?
- name: plan rules on state are an error
  args: test state.json -p plan.rego
  status: 3
  stderr includes: "state.json: this is Terraform state"
- name: also in a combined input
  args: test state.json -p combined-plan.rego --combine
  status: 3
  stderr includes: "state.json: this is Terraform state"
- name: unless a plan lies beside it
  args: test state.json empty-plan.json -p combined-plan.rego --combine
  status: 0
- name: a List whose items no rule reads gets a notice
  args: test list.yaml -p pods.rego
  status: 0
  stderr: |
    notice: not checked, since the rules do not read input.items, where the objects are: list.yaml:1 (List); read them with the library data.policycheck.kubernetes, or check each object by itself
- name: the built-in packs refuse state too
  args: test state.json -p builtin
  status: 3
  stderr includes: "state.json: this is Terraform state"
- name: an empty plan passes without a word
  args: test empty-plan.json -p plan.rego
  status: 0
  stderr: ""
- name: a built-in error is undefined, as in OPA
  args: test pod.yaml -p null-key.rego
  status: 1
  stdout includes: the key is no ARN
- name: unless built-in errors are shown
  args: test pod.yaml -p null-key.rego --show-builtin-errors
  status: 3
  stderr includes: "null-key.rego:3: eval_type_error: startswith: operand 1 must be string but got null"
- name: a message that reads a missing field drops its finding, as in OPA
  args: test pod.yaml -p nameless.rego
  status: 0
- name: adding to a library's package does not replace the library
  args: test web.yaml -p uses-library.rego -p extends-library.rego
  status: 1
  stdout includes: FAIL - web.yaml - main - app
- name: a pack that -n leaves out is named
  args: test web.yaml -p builtin:kubernetes -p child.rego -n main.sub
  status: 0
  stderr: |
    notice: the rules in policycheck.packs.kubernetes did not run, since -n does not name them
- name: a parent package can add to a child's rule
  args: test web.yaml -p parent.rego -p child.rego -n main.sub
  status: 1
  stdout includes: FAIL - web.yaml - main.sub - from the parent
- name: data that was not loaded, and a file that a policy cannot read, are named
  args: test pod.yaml -p lists.rego
  status: 0
  stderr: |
    notice: the policies read data.banned, which nothing sets; is a -d missing?
    notice: a policy's call to parse a file or text was undefined: absent.yaml: no such file or folder
