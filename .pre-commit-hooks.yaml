# `verbose` shows warnings, which pre-commit hides when a hook passes. `require_serial` puts all files in one report.
# `--` stops a file name from being read as a flag.
- id: policycheck-kubernetes
  name: policycheck (Kubernetes)
  description: Check Kubernetes manifests against Rego policies
  entry: policycheck test --allow-unmatched --output pretty
  args: [--]
  language: node
  files: \.ya?ml$
  exclude: ^(policy/|\.github/|\.gitlab-ci\.yml$|\.pre-commit-[a-z]+\.yaml$|policycheck\.ya?ml$)
  require_serial: true
  verbose: true

- id: policycheck-dockerfile
  name: policycheck (Dockerfiles)
  description: Check Dockerfiles against Rego policies
  entry: policycheck test --allow-unmatched --output pretty
  args: [--]
  language: node
  files: (^|/)((Docker|Container)file([._-][^/]+)?|[^/]+(\.[Dd]ocker|\.[Cc]ontainer|[_-]Docker|[_-]Container)file)$
  exclude: ^policy/|\.((docker|container)ignore|md)$
  require_serial: true
  verbose: true

# In the next three, a changed file checks every root module, chart or overlay that uses it.
- id: policycheck-terraform
  name: policycheck (Terraform)
  description: Check Terraform source against Rego policies, with no plan
  entry: policycheck test --allow-unmatched --output pretty --render terraform
  args: [--]
  language: node
  files: \.(tf|tofu|tfvars)(\.json)?$
  exclude: ^policy/
  require_serial: true
  verbose: true

- id: policycheck-helm
  name: policycheck (Helm)
  description: Check what Helm charts render against Rego policies
  entry: policycheck test --allow-unmatched --output pretty --render helm,kustomize
  args: [--]
  language: node
  files: (^|/)(Chart\.yaml|[^/]*values[^/]*\.ya?ml|templates/(.*\.ya?ml|(.*/)?_[^/]*\.tpl))$
  exclude: ^(policy|\.github)/
  require_serial: true
  verbose: true

- id: policycheck-kustomize
  name: policycheck (Kustomize)
  description: Check what Kustomize overlays build against Rego policies
  entry: policycheck test --allow-unmatched --output pretty --render helm,kustomize
  args: [--]
  language: node
  files: \.ya?ml$
  exclude: ^(policy/|\.github/|\.gitlab-ci\.yml$|\.pre-commit-[a-z]+\.yaml$|policycheck\.ya?ml$)
  require_serial: true
  verbose: true

- id: policycheck-verify
  name: policycheck (policy tests)
  description: Run the tests of Rego policies
  entry: policycheck verify
  language: node
  files: ^policy/|\.rego$
  pass_filenames: false

- id: policycheck-fmt
  name: policycheck (format Rego)
  description: Format Rego files
  entry: policycheck fmt
  args: [--]
  language: node
  files: \.rego$
  require_serial: true
