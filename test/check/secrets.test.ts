import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { loadPolicy } from "policycheck";
import { describe, expect, test } from "vitest";
import { folder, policycheck } from "../support/command.js";

/** Says all that it is given, in every way that it can. */
const TELLS_ALL = `package main
deny contains {"msg": sprintf("%v", [input]), "seen": input} if print(input)
deny contains json.marshal({"twice": json.marshal(input)})
deny contains yaml.marshal(input)
warn contains sprintf("said: %v", [value]) if {
	walk(input, [_, value])
	is_string(value)
}
warn contains base64.decode(value) if some value in input.data
warn contains sprintf("from data: %v", [data.inventory])
`;
const SAYS = `package main
deny contains input.say
warn contains "has data" if input.data.pin
warn contains "has a password" if input.resource_changes[_].change.after.password
warn contains "sets a variable" if input[_].Cmd == "env"
warn contains "never" if {
	input.crash
	to_number(input.stringData.password)
}
`;

const base64 = (text: string) => Buffer.from(text).toString("base64");
const secret = (fields: object) => ({ kind: "Secret", metadata: { name: "db" }, ...fields });
const planWith = (fields: object) => ({ format_version: "1.2", resource_changes: [], ...fields });
const change = (fields: object) => ({ address: "aws_db_instance.main", type: "aws_db_instance", change: fields });
const HIDDEN = "Zq9hunter2Zq9";
const tellsAll = await loadPolicy({ modules: { "policy/main.rego": TELLS_ALL } });
const says = await loadPolicy({ modules: { "policy/main.rego": SAYS }, showBuiltinErrors: true });

describe("what counts as secret", () => {
  const marked = { values: { password: HIDDEN }, sensitive_values: { password: true } };
  const declared = { variables: { password: { sensitive: true } } };
  const applied = JSON.stringify(secret({ data: { old: base64(HIDDEN) } }));
  test.each(
    Object.entries({
      after: planWith({
        resource_changes: [change({ after: { a: [{ b: HIDDEN }] }, after_sensitive: { a: [{ b: true }] } })],
      }),
      before: planWith({ resource_drift: [change({ before: { a: { b: HIDDEN } }, before_sensitive: { a: true } })] }),
      "planned values": planWith({ planned_values: { root_module: { child_modules: [{ resources: [marked] }] } } }),
      "an unmarked copy": planWith({
        prior_state: { values: { root_module: { resources: [marked] } } },
        url: `db://u:${HIDDEN}@h`,
      }),
      variable: planWith({ variables: { password: { value: HIDDEN } }, configuration: { root_module: declared } }),
      default: planWith({ configuration: { root_module: { variables: { p: { sensitive: true, default: HIDDEN } } } } }),
      "module argument": planWith({
        configuration: {
          root_module: {
            module_calls: { m: { expressions: { password: { constant_value: HIDDEN } }, module: declared } },
          },
        },
      }),
      output: planWith({ planned_values: { outputs: { o: { sensitive: true, value: HIDDEN } } } }),
      "output change": planWith({ output_changes: { o: { after: HIDDEN, after_sensitive: true } } }),
      "state file": {
        instances: [{ attributes: { p: HIDDEN }, sensitive_attributes: [[{ type: "get_attr", value: "p" }]] }],
      },
      data: secret({ data: { password: base64(HIDDEN) } }),
      stringData: secret({ stringData: { password: HIDDEN } }),
      "JSON in a value": { ...secret({ stringData: { config: JSON.stringify({ auth: HIDDEN }) } }), copy: HIDDEN },
      List: { kind: "List", items: [secret({ stringData: { password: HIDDEN } })] },
      SecretList: { kind: "SecretList", items: [{ stringData: { password: HIDDEN } }] },
      AdmissionReview: {
        kind: "AdmissionReview",
        request: { oldObject: secret({ stringData: { password: HIDDEN } }) },
      },
      "last applied": secret({
        metadata: { annotations: { "kubectl.kubernetes.io/last-applied-configuration": applied } },
      }),
    }),
  )("%s", (_, input) => {
    const report = JSON.stringify(tellsAll.checkValue(input));
    expect(report).toContain("(sensitive)");
    expect(report).not.toContain("hunter2");
    expect(report).not.toContain(base64(HIDDEN));
  });
});

test("no escaping or folding lets a part of a secret through", () => {
  const filler = fc.string({ unit: fc.constantFrom(..."\"'\\\n\t\r <>&$%{}:#nué😀\u2028\u0001"), maxLength: 8 });
  const long = fc.array(filler, { minLength: 1, maxLength: 12 }).map((parts) => `Zq9Zq9${parts.join("Zq9")}Zq9`);
  fc.assert(
    fc.property(long, (password) => {
      const report = tellsAll.checkValue(secret({ stringData: { password } }), { locate: false });
      expect(report.results[0].findings.length).toBeGreaterThan(3);
      expect(JSON.stringify(report)).not.toContain("Zq9");
    }),
    { numRuns: 200 },
  );
});

test.each([
  [{ pin: "1" }, "needs 1 replica, not 10", "needs 1 replica, not 10"],
  [{ pin: "1" }, '{"pin": "1", "replicas": 1}', '{"pin": "(sensitive)", "replicas": 1}'],
  [{ pin: "abc" }, 'found "abc" in abcd', 'found "(sensitive)" in abcd'],
  [{ tls: "true" }, "privileged is true", "privileged is true"],
  [{ tls: "true" }, "tls is true", "tls is (sensitive)"],
  [{ tls: "true" }, '{"tls":true,"open":true}', '{"tls":(sensitive),"open":true}'],
  [{ user: "admin" }, "admin is no administrator of cluster-admin", "(sensitive) is no administrator of cluster-admin"],
  [{ host: "db" }, 'Secret "db" has no owner', 'Secret "db" has no owner'],
  [{ password: "password" }, "the password is weak", "the password is weak"],
  [{ password: "password" }, "password=password", "password=(sensitive)"],
  [{ empty: "" }, "all is well", "all is well"],
])("beside %j, %j is reported as %j", (stringData, say, message) => {
  expect(says.checkValue({ ...secret({ stringData }), say }).results[0].findings[0].message).toBe(message);
});

test("a digit in metadata is masked under its own key only", () => {
  const after = { pin: 1, size: 1, account: 123456789 };
  const input = planWith({ resource_changes: [change({ after, after_sensitive: { pin: true, account: true } })] });
  const { metadata } = tellsAll.checkValue(input).results[0].findings.find((finding) => finding.metadata?.seen) ?? {};
  expect(metadata).toMatchObject({
    seen: { resource_changes: [{ change: { after: { pin: "(sensitive)", size: 1, account: "(sensitive)" } } }] },
  });
});

test("an error that quotes a secret is masked", () => {
  const { errors } = says.checkValue({ ...secret({ stringData: { password: HIDDEN } }), crash: true });
  expect(errors).toMatchObject([{ message: expect.stringContaining("(sensitive)") }]);
  expect(JSON.stringify(errors)).not.toContain("hunter2");
});

test.each([[[]], [["--combine"]]])(
  "no format or baseline holds a secret of the files or the data %j",
  async (flags) => {
    const cwd = folder({
      "policy/main.rego":
        flags.length > 0 ? 'package main\ndeny contains sprintf("%v %v", [input, data.inventory])' : TELLS_ALL,
      "in/secret.yaml": `kind: Secret\nstringData: {password: ${HIDDEN}}\n`,
      "in/plan.json": JSON.stringify(
        planWith({ resource_changes: [change({ after: { p: "plan-hunter2" }, after_sensitive: { p: true } })] }),
      ),
      "data.json": JSON.stringify({ inventory: [secret({ stringData: { p: "data-hunter2" } })] }),
    });
    const formats = "stdout pretty json tap table junit github azuredevops sarif gitlab markdown html".split(" ");
    const outputs = formats.flatMap((format) => ["-o", `${format}:out/${format}`]);
    const args = ["test", "in", "-d", "data.json", ...flags];
    const runs = [
      await policycheck([...args, ...outputs], { cwd }),
      await policycheck([...args, "--write-baseline", "out/baseline"], { cwd }),
    ];
    expect(runs.map(({ status }) => status)).toEqual([1, 0]);
    expect(JSON.stringify(runs)).not.toContain("hunter2");
    const texts = readdirSync(join(cwd, "out")).map((name) => readFileSync(join(cwd, "out", name), "utf8"));
    expect(texts).toHaveLength(formats.length + 1);
    for (const text of texts) expect([text.includes("sensitive"), text.includes("hunter2")]).toEqual([true, false]);
  },
);

test("a constraint cannot show a Secret of the configured inventory", async () => {
  const rego =
    'package echo\nviolation[{"msg": sprintf("%v in %v", [data.inventory, input.review.namespace])}] { true }';
  const template = {
    apiVersion: "templates.gatekeeper.sh/v1",
    kind: "ConstraintTemplate",
    metadata: { name: "echo" },
    spec: { crd: { spec: { names: { kind: "Echo" } } }, targets: [{ target: "admission.k8s.gatekeeper.sh", rego }] },
  };
  const cwd = folder({
    "ci/rules/template.json": JSON.stringify(template),
    "ci/rules/constraint.yaml": "apiVersion: constraints.gatekeeper.sh/v1beta1\nkind: Echo\nmetadata: {name: all}\n",
    "ci/existing.json": JSON.stringify({ apiVersion: "v1", ...secret({ stringData: { password: HIDDEN } }) }),
    "ci/policycheck.yaml":
      "version: 1\npolicies: [{policy: rules, inventory: existing.json, defaultNamespace: shop}]\n",
    "pod.yaml": "apiVersion: v1\nkind: Pod\nmetadata: {name: web}\n",
  });
  const { stdout } = await policycheck(["test", "pod.yaml", "--config", "ci/policycheck.yaml"], { cwd });
  expect(stdout).toMatch(/"password": "\(sensitive\)".* in shop/);
});

test("a trace is masked", async () => {
  const cwd = folder({
    "policy/main.rego": SAYS,
    "s.yaml": `kind: Secret\nstringData: {password: ${HIDDEN}}\nsay: ${HIDDEN}\n`,
  });
  const { stdout, stderr } = await policycheck(["test", "s.yaml", "--trace"], { cwd });
  expect(stdout + stderr).toMatch(/TRAC.*\(sensitive\)/);
  expect(stdout + stderr).not.toContain("hunter2");
});

describe("code frames", () => {
  const frames = async (files: Record<string, string>, path: string) =>
    (await policycheck(["test", path, "-o", "pretty"], { cwd: folder({ "policy/main.rego": SAYS, ...files }) })).stdout;

  test("hide a Secret's values however they are written, and keep its keys", async () => {
    const shown = await frames({ "s.yaml": "kind: Secret\ndata:\n  hex: 0x1F\n  pin: >-\n    ab\n" }, "s.yaml");
    expect(shown).toMatch(/3 │ {3}hex: \*{4}\n.*4 │ {3}pin: \*\*\n.*\n.*5 │ {5}\*\*\n/);
  });

  test("hide them in a flow mapping, and under an anchor", async () => {
    const flow = 'kind: Secret\ndata: {hex: 0x1F, pin: "old, }", pin: ab,\n  oct: 0o17}\n';
    const shown = await frames({ "s.yaml": flow }, "s.yaml");
    expect(shown).toContain("data: {hex: ****, pin: ***** **, pin: **,\n");
    expect(shown).toContain("oct: ****}\n");
    const anchored = "kind: Secret\ndata: &shared\n  hex: 0x1F\n  pin: ab\n";
    expect(await frames({ "s.yaml": anchored }, "s.yaml")).toContain("hex: ****\n");
  });

  test.each([0, 1])("hide long secrets that reach into a frame deep in a plan, indented by %i", async (indent) => {
    const [filler, long] = ["-".repeat(500_000), `${'hunter2"é'.repeat(1000)}hunter2`];
    const after = { filler, before: long, password: "x", next: `${long}!`, more: filler };
    const after_sensitive = { before: true, next: true };
    const input = planWith({ resource_changes: [change({ after, after_sensitive })] });
    const shown = await frames({ "plan.json": JSON.stringify(input, null, indent) }, "plan.json");
    expect(shown).toMatch(/\*{8}.*"password": ?"x".*\*{8}/s);
    expect(shown).not.toContain("hunter2");
  });

  test("show the .tf source of a plan's finding without the plan's secrets", async () => {
    const input = planWith({
      resource_changes: [change({ after: { password: `${HIDDEN}"` }, after_sensitive: { password: true } })],
    });
    const source = `resource "aws_db_instance" "main" {\n  password = "${HIDDEN}\\"" # old\n}\n`;
    const shown = await frames({ "plan.json": JSON.stringify(input), "main.tf": source }, "plan.json");
    expect(shown).toContain(`2 │   password = "${"*".repeat(15)}" # old`);
  });

  test("hide what looks like a secret in a Dockerfile", async () => {
    const shown = await frames(
      { Dockerfile: `FROM x\nENV MODE=fast API_TOKEN="${HIDDEN}"\nRUN get https://me:hunter2@host\n` },
      "Dockerfile",
    );
    expect(shown).toContain('ENV MODE=fast API_TOKEN="*************"');
    expect(shown).toContain("https://me:*******@host");
  });
});

test("a line of a secret that only opens a section of YAML does not garble names", async () => {
  const config = secret({ stringData: { "values.yaml": `notebook:\n  token: ${HIDDEN}\ncollector:\n  a: 1\n` } });
  const say = `container pull-notebook: and container collector: saw notebook: and token: ${HIDDEN}`;
  const input = { ...config, say, containers: [{ name: "collector", image: "a" }] };
  const { results } = await says.checkText(JSON.stringify(input), { parser: "json" });
  expect(results.flatMap(({ findings }) => findings.map(({ message }) => message))).toEqual([
    "container pull-notebook: and container collector: saw (sensitive) and (sensitive)",
  ]);
});
