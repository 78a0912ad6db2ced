import fc from "fast-check";
import { loadPolicy, parse } from "policycheck";
import { expect, test } from "vitest";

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
