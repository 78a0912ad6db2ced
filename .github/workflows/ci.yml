name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    # .ci/run installs Debian packages with apt-get, so it needs Debian and root. This image also has Go.
    container:
      image: golang:1.26-bookworm
      options: --init
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 20
          cache: npm
      # The runner's user owns the checkout, and git refuses to let root use it without this.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run

  test:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 20
          cache: npm
      - uses: actions/setup-go@v6
        with:
          go-version: "1.26"
          cache-dependency-path: src/toolchain/go/*/go.sum
      - run: npm ci --no-audit --no-fund
      # With CI=true, a test fails if a tool that it drives, such as Chromium or helm, is missing. Only the Linux job
      # installs them, so here those tests are reported as skipped.
      - if: runner.os != 'Windows'
        run: CI=false npm test
      # The packaging tests start npm and the installed command without a shell, which Windows cannot do.
      - if: runner.os == 'Windows'
        run: CI=false npm test -- --exclude 'test/package/**'
