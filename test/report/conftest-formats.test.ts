import { formatReport } from "policycheck";
import { describe, expect, test } from "vitest";
import { finding, lines, mixed, privileged, reportOf, tests } from "./sample.js";

const summary = "6 tests, 3 passed, 1 warning, 1 failure, 1 exception";

describe("stdout", () => {
  test("lists warnings before failures, then the summary", () => {
    expect(formatReport("stdout", mixed)).toBe(
      lines(
        "EXCP - db.yaml - main - db is privileged",
        'WARN - web.yaml - main - image "nginx" has no <tag>',
        "FAIL - web.yaml - main - web is privileged",
        "",
        summary,
      ),
    );
  });

  test("hides suppressed exceptions but still counts them", () => {
    const text = formatReport("stdout", mixed, { suppressExceptions: true });
    expect(text).not.toContain("EXCP");
    expect(text).toContain(summary);
  });

  test("colours the label and the summary, prints first, and names no file for standard input", () => {
    const results = [{ file: "-", namespace: "main", successes: 0, findings: [finding()], prints: ["p.rego:3: hi"] }];
    expect(formatReport("stdout", reportOf([], { results }), { color: true })).toBe(
      lines(
        "\x1b[34mPRNT \x1b[0m  p.rego:3: hi",
        "",
        "\x1b[31mFAIL\x1b[0m - - main - web is privileged",
        "",
        "\x1b[31m1 test, 0 passed, 0 warnings, 1 failure, 0 exceptions\x1b[0m",
      ),
    );
  });

  test("counts dry-run findings after conftest's counts", () => {
    expect(formatReport("stdout", reportOf([finding({ level: "dryrun" })]))).toBe(
      lines(
        "DRYRUN - web.yaml - main - web is privileged",
        "",
        "2 tests, 1 passed, 0 warnings, 0 failures, 0 exceptions, 1 dryrun",
      ),
    );
  });

  test("explains a failed test, and lists the other tests when verbose", () => {
    const failure = ["FAIL - a_test.rego -  - data.main.test_b", "  count(deny) == 1", "  deny = set()"];
    const end = ["", "3 tests, 1 passed, 0 warnings, 1 failure, 0 exceptions, 1 skipped"];
    expect(formatReport("stdout", tests, { verify: true })).toBe(lines(...failure, ...end));
    expect(formatReport("stdout", tests, { verify: true, verbose: true })).toBe(
      lines(
        "PASS - a_test.rego -  - data.main.test_a",
        ...failure,
        "SKIP - a_test.rego -  - data.main.todo_test_c",
        ...end,
      ),
    );
  });

  test("prints traces in place of findings", () => {
    const traces = [{ query: "data.main.deny", passed: false, lines: ["Enter data.main.deny"] }];
    const results = [{ file: "web.yaml", namespace: "main", successes: 0, findings: [finding()], traces }];
    expect(formatReport("stdout", reportOf([], { results }), { tracing: true })).toBe(
      lines("file: web.yaml | query: data.main.deny", "TRAC   Enter data.main.deny"),
    );
  });
});

describe("json", () => {
  test("adds the place, rule and resource to conftest's fields", () => {
    const [db, web] = JSON.parse(formatReport("json", mixed));
    expect(web).toMatchObject({ filename: "web.yaml", namespace: "main", successes: 1 });
    expect(web.failures).toEqual([
      {
        msg: "web is privileged",
        loc: { file: "web.yaml", line: 4, column: 3 },
        metadata: { query: "data.main.deny" },
        rule: { id: "no-privileged", severity: "high", file: "policy/pods.rego", line: 12 },
        resource: { name: "Pod/shop/web", group: "shop" },
      },
    ]);
    expect(db.policycheck).toEqual({ version: 1, rules: mixed.rules });
    expect(web.policycheck).toBeUndefined();
  });

  test("describes a rule once, however many findings it has", () => {
    const text = formatReport("json", reportOf([finding(), finding(), finding()]));
    expect(text.split(privileged.description as string)).toHaveLength(2);
  });

  test("writes metadata as Go does, with big integers exact", () => {
    const metadata = { b: 9007199254740993n, 10: "<&>", 9: [] };
    expect(formatReport("json", reportOf([finding({ metadata })]))).toContain(
      '{\n\t\t\t\t\t"10": "\\u003c\\u0026\\u003e",\n\t\t\t\t\t"9": [],\n\t\t\t\t\t"b": 9007199254740993\n\t\t\t\t}',
    );
  });
});

test("tap has one plan for the run", () => {
  expect(formatReport("tap", mixed)).toBe(
    lines(
      "1..6",
      "# exceptions",
      "ok 1 - db.yaml - main - db is privileged",
      "# successes",
      "ok 2 - db.yaml - main - SUCCESS",
      "ok 3 - db.yaml - main - SUCCESS",
      "not ok 4 - web.yaml - main - web is privileged",
      "# warnings",
      'not ok 5 - web.yaml - main - image "nginx" has no <tag>',
      "# successes",
      "ok 6 - web.yaml - main - SUCCESS",
    ),
  );
});

test("table aligns wide characters and messages of several lines", () => {
  expect(formatReport("table", reportOf([finding({ message: "名前がない\n\nsecond" })]))).toBe(
    lines(
      "┌─────────┬──────────┬───────────┬────────────┐",
      "│ RESULT  │   FILE   │ NAMESPACE │  MESSAGE   │",
      "├─────────┼──────────┼───────────┼────────────┤",
      "│ success │ web.yaml │ main      │ SUCCESS    │",
      "│ failure │ web.yaml │ main      │ 名前がない │",
      "│         │          │           │ second     │",
      "└─────────┴──────────┴───────────┴────────────┘",
    ),
  );
});

describe("junit", () => {
  test("has a suite for each namespace and a case for each check", () => {
    expect(formatReport("junit", reportOf([finding({ message: '"a" <b>\nc' })]), { version: "1.2.3" })).toBe(
      lines(
        '<?xml version="1.0" encoding="UTF-8"?>',
        "<testsuites>",
        '\t<testsuite tests="2" failures="1" time="0.000" name="conftest.main">',
        "\t\t<properties>",
        '\t\t\t<property name="policycheck.version" value="1.2.3"></property>',
        "\t\t</properties>",
        '\t\t<testcase classname="conftest.main" name="web.yaml - &#34;a&#34; &lt;b&gt;" time="0.000">',
        '\t\t\t<failure message="Failed" type="">&#34;a&#34; &lt;b&gt;&#xA;c</failure>',
        "\t\t</testcase>",
        '\t\t<testcase classname="conftest.main" name="web.yaml" time="0.000"></testcase>',
        "\t</testsuite>",
        "</testsuites>",
      ),
    );
  });

  test("can keep messages out of the names", () => {
    expect(formatReport("junit", mixed, { junitHideMessage: true })).not.toContain('name="web.yaml - ');
  });

  test("marks skipped tests and explains failed ones", () => {
    const text = formatReport("junit", tests, { verify: true });
    expect(text).toContain('<skipped message="data.main.todo_test_c">');
    expect(text).toContain("data.main.test_b&#xA;count(deny) == 1&#xA;deny = set()</failure>");
  });
});

describe("github", () => {
  test("annotates each finding's own line", () => {
    expect(formatReport("github", mixed)).toBe(
      lines(
        '::group::Testing "db.yaml" against 3 policies in namespace "main"',
        "::notice file=db.yaml,line=9::db is privileged",
        "::notice file=db.yaml,line=1::Number of successful checks: 2",
        "::endgroup::",
        '::group::Testing "web.yaml" against 3 policies in namespace "main"',
        "::error file=web.yaml,line=4::web is privileged",
        '::warning file=web.yaml,line=3::image "nginx" has no <tag>',
        "::notice file=web.yaml,line=1::Number of successful checks: 1",
        "::endgroup::",
        summary,
      ),
    );
  });

  test("annotates both files when a finding lies in another", () => {
    expect(formatReport("github", reportOf([finding({ location: { file: "main.tf", line: 8 } })]))).toContain(
      lines(
        "::error file=main.tf,line=8::web is privileged",
        "::error file=web.yaml,line=1::(ORIGINATING FROM main.tf L8) web is privileged",
      ),
    );
  });

  test("can hide files that passed", () => {
    expect(formatReport("github", reportOf([]), { githubHidePassed: true })).toBe(
      lines("1 test, 1 passed, 0 warnings, 0 failures, 0 exceptions"),
    );
  });
});

test("azuredevops logs an issue for each finding", () => {
  expect(formatReport("azuredevops", reportOf([finding(), finding({ level: "warning", message: "50% used" })]))).toBe(
    lines(
      "##[section]Testing 'web.yaml' against 3 policies in namespace 'main'",
      "##[group]See conftest results",
      "##vso[task.logissue type=error] file=web.yaml --> web is privileged",
      "##vso[task.logissue type=warning] file=web.yaml --> 50% used",
      "success file=web.yaml 1",
      "##[endgroup]",
      "3 tests, 1 passed, 1 warning, 1 failure, 0 exceptions",
    ),
  );
});

test("an unknown format is an error that lists the known ones", () => {
  expect(() => formatReport("toString" as never, mixed)).toThrow(/unknown output format "toString": use stdout, /);
});
