- name: data lies beneath its subfolder, and a policy knows its file
  args: test services -d data -n limits
  status: 1
  stdout: |
    PRNT   policy/limits.rego:4: api.yaml 8080

    PRNT   policy/limits.rego:4: web.yaml 8080

    FAIL - services/api.yaml - limits - port 8080 belongs to the proxy
    FAIL - services/web.yaml - limits - port 8080 belongs to the proxy

    2 tests, 0 passed, 0 warnings, 2 failures, 0 exceptions
- name: two data files cannot set one value
  args: test services -d data -d clash.json -n limits
  status: 3
  stderr: |
    error: clash.json: data.network.reserved.8080 is also set by another data file
- name: --combine gives one input
  args: test services --combine -n unique
  status: 1
  stdout: |
    FAIL - Combined - unique - services/api.yaml and services/web.yaml share port 8080

    1 test, 0 passed, 0 warnings, 1 failure, 0 exceptions
- name: parse prints that input
  args: parse --combine services/api.yaml
  status: 0
  stdout: "[\n\t{\n\t\t\"path\": \"services/api.yaml\",\n\t\t\"contents\": {\n\t\t\t\"port\": 8080\n\t\t}\n\t}\n]\n\n"
