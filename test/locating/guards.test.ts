import { loadPolicy } from "policycheck";
import { expect, test } from "vitest";

const POLICY = `package main

object := input.review.object if input.review
object := input if not input.review
containers := input.spec.containers
changes := input.resource_changes

deny contains "no owner" if { object.kind == "Pod"; not owned(object.metadata) }
owned(metadata) if metadata.labels.owner

deny contains sprintf("%s can write", [c.name]) if { some c in containers; not exempt(c); not c.security.readOnly }
exempt(c) if startswith(c.image, "ours/")

deny contains sprintf("%s is not sized", [c.name]) if { some c in containers; not sized(c) }
sized(c) if { c.resources.requests.cpu; c.resources.limits.cpu }

deny contains "a port is privileged" if { some c in containers; not high(c) }
high(c) if every port in c.ports { port.number > 1023 }

deny contains "Postgres needs the large size" if { some r in changes; not large(r) }
large(r) if r.change.after.flavour != "Postgres"
large(r) if r.change.after.size == "large"

deny contains "no key" if { some r in changes; not keyed(r) }
keyed(r) if r.change.after.key != null
keyed(r) if r.change.after_unknown.key

deny contains "a disk is plain" if { some r in changes; not encrypted(r) }
encrypted(r) if r.change.after.disk[_].encrypted

deny contains "do not create it open" if { some r in changes; r.change.after.open; "create" in r.change.actions }

deny contains sprintf("no tag %s", [tag]) if { some r in changes; "create" in r.change.actions; some tag in missing(r.change.after.tags) }
missing(tags) := {"owner"} - object_keys(tags)
object_keys(tags) := {key | tags[key]}

deny contains "a setting is off" if { some r in changes; [name | some name in ["audit", "backup"]; r.change.after[name] != "on"] != [] }

last := max({step.Stage | some step in input})
commands contains step.Cmd if { some step in input; step.Stage == last }
deny contains "the last stage is exposed" if { input[_].Cmd; "expose" in commands }
`;

/** Each input marks, with a comment, the line that a message should point to. */
const INPUTS = {
  "pod.yaml": `kind: Pod
metadata:
  name: web
  labels: # no owner
    team: shop
spec:
  containers:
    - name: cache # cache can write
      image: cache
      resources: # cache is not sized
        requests:
          cpu: 1
      ports:
        - number: 8080
        - name: http
          number: 80 # a port is privileged
        - number: 8443
`,
  "plan.yaml": `format_version: "1.2"
resource_changes:
  - address: database.a
    type: database
    change:
      actions: [create]
      after:
        open: true # do not create it open
        size: small # Postgres needs the large size
        flavour: Postgres
        key: null # no key
        audit: "off" # a setting is off
        backup: "on"
        tags: {} # no tag owner
        disk:
          - size: 1
            encrypted: false # a disk is plain
      after_unknown: {}
`,
};

async function linesOf(name: string, text: string): Promise<Record<string, number | undefined>> {
  const { results } = (await loadPolicy({ modules: { "p.rego": POLICY } })).checkText(text, { name });
  return Object.fromEntries(results[0].findings.map(({ message, location }) => [message, location.line]));
}

test.each(Object.entries(INPUTS))("in %s, no guard or passing sibling is blamed", async (name, text) => {
  const marked = text.split("\n").flatMap((line, i) => (line.includes(" # ") ? [[line.split(" # ")[1], i + 1]] : []));
  expect(await linesOf(name, text)).toEqual(Object.fromEntries(marked));
});

test("a value that is sought in a set leads to the instruction that put it there", async () => {
  const text = "FROM a\nEXPOSE 1\nFROM b\nRUN c\nEXPOSE 2\n";
  expect(await linesOf("Dockerfile", text)).toEqual({ "the last stage is exposed": 5 });
});
