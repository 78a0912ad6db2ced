import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { loadPolicy, parse } from "policycheck";
import { expect, test } from "vitest";
import { command, folder } from "../support/command.js";

// Past 2 MB, JSON is checked by a reader of our own and parsed piece by piece.
const padding = JSON.stringify(Array.from({ length: 40 }, (_, i) => ({ [`é${i}`]: `世${"x".repeat(53_000)}` })));
const large = (member: string) => `{"padding": ${padding},\n"member": ${member}, "__proto__": 1}`;

test("a large file is accepted and read exactly when a small one is", () => {
  const tokens = [
    '"a"',
    '"\\u00e9\\n"',
    '"\\x"',
    '"\t"',
    '"',
    "{",
    "}",
    "[",
    "]",
    ",",
    ":",
    " ",
    "\n",
    "0",
    "-1.5",
    "01",
    "1.",
    "1e3",
    "-",
    "true",
    "nul",
    "9007199254740993",
  ];
  const text = fc.oneof(
    fc.json({ maxDepth: 3 }),
    fc.array(fc.constantFrom(...tokens), { maxLength: 7 }).map((parts) => parts.join("")),
    fc
      .tuple(fc.json({ maxDepth: 2 }), fc.nat(30), fc.constantFrom("", ...tokens))
      .map(([json, at, token]) => json.slice(0, at) + token + json.slice(at + 1)),
  );
  const read = (json: string) => {
    try {
      return parse(json, { name: "a.json" }).member;
    } catch (error) {
      return error.name;
    }
  };
  fc.assert(
    fc.property(text, (member) => {
      expect(read(large(member))).toEqual(read(`{"member": ${member}}`));
    }),
    { seed: 1, numRuns: 250 },
  );
  expect(read(large(`${"[".repeat(499)}${"]".repeat(499)}`))).toBeInstanceOf(Array);
  expect(read(large(`${"[".repeat(500)}${"]".repeat(500)}`))).toBe("InputError");
});

test("a large file is checked on a processor without SSE 4.1, as some virtual machines have", () => {
  const cwd = folder({
    "a.json": large("true"),
    "policy/a.rego": 'package main\ndeny contains "found" if input.member',
  });
  const run = spawnSync(process.execPath, ["--no-enable-sse4-1", command, "test", "a.json"], { cwd, encoding: "utf8" });
  expect(run).toMatchObject({ status: 1, stdout: expect.stringContaining("found") });
});

test("a large plan's findings have their lines, and none of its secrets", async () => {
  const changes = Array.from({ length: 3000 }, (_, i) => ({
    address: `aws_db_instance.d${i}`,
    type: "aws_db_instance",
    change: {
      after: { note: "n".repeat(700), password: `hunter-${i}-x`, public: i >= 2998 },
      after_sensitive: { tags: {}, password: i === 2998 },
    },
  }));
  const plan = {
    format_version: "1.2",
    variables: { token: { value: "t0ps3cret" } },
    resource_changes: changes,
    configuration: { root_module: { variables: { token: { sensitive: true } } } },
  };
  const text = JSON.stringify(plan, null, 1);
  const rule =
    'deny contains sprintf("%s %s", [after.password, input.variables.token.value]) if { some r in input.resource_changes; after := r.change.after; after.public }';
  const policy = await loadPolicy({ modules: { "a.rego": `package main\n${rule}` } });
  const [secret, open] = policy.checkText(text, { name: "plan.json" }).results[0].findings;
  expect(secret.message).not.toMatch(/hunter|t0ps3cret/);
  expect(secret.resource.name).toBe("aws_db_instance.d2998");
  expect(open.message).toMatch(/^hunter-2999-x (?!t0p)/);
  expect(open.location.line).toBe(text.slice(0, text.lastIndexOf('"public"')).split("\n").length);
});

test("a secret that is also its resource's namespace leaves no gap in a large file's messages", async () => {
  const secret = {
    apiVersion: "v1",
    kind: "Secret",
    metadata: { name: "robot", namespace: "payments" },
    stringData: { namespace: "payments", token: "hunter2-token", ca: "c".repeat(12_000) },
  };
  const rule = 'deny contains sprintf("in %s: %s", [input.member.metadata.namespace, input.member.stringData.token])';
  const policy = await loadPolicy({ modules: { "a.rego": `package main\n${rule}` } });
  const { findings } = policy.checkText(large(JSON.stringify(secret)), { name: "a.json" }).results[0];
  expect(findings.map(({ message }) => message)).toEqual(["in payments: (sensitive)"]);
});

test("a token is read whole wherever the scanner's window ends", () => {
  const tokens = '[-12.5,"a\\u00e9\\"b",true,{"key" : null},false,123456]';
  for (let shift = 0; shift <= tokens.length; shift++) {
    const text = (member: string) => `{"a":"${"x".repeat(65_536 - 12 - shift)}","b":${member},"padding":${padding}}`;
    expect(parse(text(tokens), { name: "a.json" }).b).toEqual(JSON.parse(tokens));
    if (shift % 8 === 0) expect(() => parse(text(tokens.replace("u00e9", "u00g9")), { name: "a.json" })).toThrow();
  }
});

test.each([
  ["all of each member", "member"],
  ["some keys", "[[x.a, x.b.a] | some x in member]"],
  ["one key and the names of the others", "[[key, x.a] | some key, x in member]"],
  ["lookups by key and by index", '[[key, member[key]] | some key in ["a", "é", "", "a\\"b", 0, 2, 300]]'],
])("a policy that reads %s sees the same in a large file as in a small one", async (_, view) => {
  const key = fc.constantFrom(
    '"a"',
    '"b"',
    '"\\u0061"',
    '"é"',
    '""',
    '"a\\"b"',
    '"世"',
    `"${"k".repeat(40)}"`,
    '"__proto__"',
  );
  const space = fc.constantFrom("", " ", "\n\t");
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(
        "null",
        "true",
        "false",
        "0",
        "-0",
        "255",
        "256",
        "-7",
        "1.0",
        "0.25",
        "123456789012345",
        '"\\ud800"',
      ),
      fc.string({ unit: "grapheme", maxLength: 40 }).map((text) => JSON.stringify(text)),
      fc
        .tuple(space, fc.array(tie("value"), { maxLength: 4 }))
        .map(([gap, items]) => `[${gap}${items.join(`${gap},${gap}`)}${gap}]`),
      fc
        .tuple(space, fc.array(fc.tuple(key, tie("value")), { maxLength: 5 }))
        .map(([gap, members]) => `{${gap}${members.map((pair) => pair.join(`${gap}:${gap}`)).join(",")}${gap}}`),
    ),
  }));
  const long = `[${Array.from({ length: 400 }, (_, i) => i * 7)}]`;
  const members = [...fc.sample(value, { seed: 1, numRuns: 1500 }), long];
  const rule = `deny contains sprintf("%d %v", [i, [${view}]]) if some i, member in input.members`;
  const policy = await loadPolicy({ modules: { "a.rego": `package main\n${rule}` } });
  const messages = (text: string) =>
    policy.checkText(text, { name: "a.json", locate: false }).results[0].findings.map(({ message }) => message);
  const text = `{"members": [${members.join(", ")}]`;
  const wanted = messages(JSON.stringify(JSON.parse(`${text}}`)));
  expect(wanted).toHaveLength(members.length);
  expect(messages(`${text}, "padding": ${padding}}`).sort()).toEqual(wanted.sort());
});
