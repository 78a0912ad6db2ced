# Set the CI/CD variable POLICYCHECK_PACKAGE to a release tag's git URL (git+https://HOST/PATH.git#v0.2.0), or to the
# URL of a tarball from `npm pack`.
policycheck:
  stage: test
  image: node:24
  before_script:
    - npm install --global --allow-git=root --allow-remote=root "${POLICYCHECK_PACKAGE:?Set this CI/CD variable}"
  script:
    - policycheck test --output pretty --output gitlab:code-quality.json --output junit:policycheck.xml
  artifacts:
    when: always
    reports:
      codequality: code-quality.json
      junit: policycheck.xml
