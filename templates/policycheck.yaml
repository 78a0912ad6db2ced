version: 1

respectGitignore: true # a file that you name, such as a plan, is checked even so

render: [terraform, helm, kustomize] # your own policies see them as they would be deployed

policies:
  - policy: [builtin, policy]
    files:
      - "**/*.{yaml,yml}"
      - "**/{Docker,Container}file{,.*,-*,_*}"
      - "**/*.{Docker,docker,Container,container}file"
      - "**/*[-_]{Docker,Container}file"
      - "**/*.{tf,tofu,tfvars}{,.json}"
      - "**/templates/**/_*.tpl"
      - "**/*plan*.json" # from `terraform show -json`

# waivers:
#   - rule: kubernetes.host-path
#     resource: DaemonSet/logging/collector
#     reason: Reads the node's logs
#     expires: 2030-06-30

ignore:
  - policy
  - .github
  - .gitlab-ci.yml
  - .pre-commit-*.yaml
  - "**/{Docker,Container}file*.{md,dockerignore,containerignore}"
