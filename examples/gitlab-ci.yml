# Set the CI/CD variable POLICYCHECK_PACKAGE to a release tag's git URL (git+https://HOST/PATH.git#v0.2.0), or to the
# URL of a tarball from `npm pack`.
policycheck:
  stage: test
  image: node:24
  variables:
    POLICYCHECK_CACHE_DIR: /tmp/policycheck-$CI_JOB_ID
  # Compiled policies are kept for each branch. Leave "Use separate caches for protected branches" turned on.
  cache:
    key: policycheck-$CI_COMMIT_REF_SLUG
    fallback_keys: [policycheck-$CI_DEFAULT_BRANCH]
    paths: [.policycheck-cache/]
    when: always
  before_script:
    - npm install --global --allow-git=root --allow-remote=root "${POLICYCHECK_PACKAGE:?Set this CI/CD variable}"
    # GitLab restores a cache into the checkout, where a merge request could commit one of its own.
    - |
      if committed=$(git ls-files ':(icase).policycheck-cache') && [ -z "$committed" ] && mkdir "$POLICYCHECK_CACHE_DIR"; then
        mv .policycheck-cache/*.program "$POLICYCHECK_CACHE_DIR" 2>/dev/null || true
      fi
  script:
    - policycheck test --output pretty --output gitlab:code-quality.json --output junit:policycheck.xml
  after_script:
    - rm -rf .policycheck-cache && mkdir .policycheck-cache
    - find "$POLICYCHECK_CACHE_DIR" -name '*.program' -mtime -30 -exec mv {} .policycheck-cache \;
  artifacts:
    when: always
    reports:
      codequality: code-quality.json
      junit: policycheck.xml
