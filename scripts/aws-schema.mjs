// Writes the Terraform evaluator's table of AWS attributes. It reads the output of `terraform providers schema -json`
// on standard input, and takes the provider's version as its argument.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./build/files.mjs";

/** @typedef {string | [string, any]} Type */
/** @typedef {{ type: Type, required?: boolean, optional?: boolean, computed?: boolean }} Attribute */
/** @typedef {{ attributes?: Record<string, Attribute>, block_types?: Record<string, { nesting_mode: string, block: Block }> }} Block */
/** @typedef {{ keys: string[], kind: string }} Field */

/** @type {Record<string, { block: Block }>} */
const resources = JSON.parse(readFileSync(0, "utf8")).provider_schemas["registry.terraform.io/hashicorp/aws"]
  .resource_schemas;

/**
 * Lists what may be written in a block. Each field has the keys that may name it, from the most general.
 * @param {Block} block
 * @param {string} type the resource's type, without `aws_`
 * @param {string} parent
 * @returns {Field[]}
 */
function fieldsOf({ attributes = {}, block_types: blocks = {} }, type, parent = "") {
  /** @type {(name: string, kind: string) => Field} */
  const field = (name, kind) => ({ keys: [name, `${type}.${name}`, `${type}.${parent}.${name}`], kind });
  const written = Object.entries(attributes).filter(
    ([name, each]) => (each.required || each.optional) && (parent || name !== "id"),
  );
  return [
    ...written.flatMap(([name, { type: own, computed }]) => {
      if (typeof own === "string") return field(name, own === "string" && computed ? "computed" : own);
      const [collection, member] = own;
      if (typeof member === "string") return field(name, `${collection}(${member})`);
      if (collection === "map" || member[0] !== "object") return field(name, "dynamic");
      const inner = Object.entries(member[1]).map(([key, each]) => [key, { type: each, optional: true }]);
      return [field(name, `${collection}(block)`), ...fieldsOf({ attributes: Object.fromEntries(inner) }, type, name)];
    }),
    ...Object.entries(blocks).flatMap(([name, { nesting_mode: mode, block }]) =>
      name === "timeouts"
        ? []
        : [field(name, mode === "single" ? "block" : `${mode}(block)`), ...fieldsOf(block, type, name)],
    ),
  ];
}

/**
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item) => string} keyOf
 * @returns {[string, Item[]][]}
 */
function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return [...groups];
}

/**
 * Gives each key the kind that most of its fields have, and lists it only if that is not the `inherited` one.
 * @param {Field[]} fields
 * @param {number} level
 * @param {string} inherited
 * @returns {[string, string][]}
 */
function entriesOf(fields, level, inherited) {
  return grouped(fields, ({ keys }) => keys[level]).flatMap(([key, alike]) => {
    const votes = grouped(
      [...new Map(alike.map((each) => [`${each.keys[level + 1]} ${each.kind}`, each])).values()],
      ({ kind }) => kind,
    );
    const isLast = level === alike[0].keys.length - 1;
    const kind = isLast && votes.length > 1 ? "dynamic" : votes.sort((a, b) => b[1].length - a[1].length)[0][0];
    /** @type {[string, string][]} */
    const own = kind === inherited ? [] : [[kind, key]];
    return isLast ? own : [...own, ...entriesOf(alike, level + 1, kind)];
  });
}

const types = Object.entries(resources).map(([name, { block }]) => ({ name: name.replace(/^aws_/, ""), block }));
// QuickSight's dashboards have thousands of attributes that no rule reads.
const fields = types
  .filter(({ name }) => !/^quicksight_(analysis|dashboard|template)$/.test(name))
  .flatMap(({ name, block }) => fieldsOf(block, name));
const entries = [
  ...types.map(({ name, block }) => [block.attributes?.tags ? "tagged" : "untagged", `${name}.`]),
  ...entriesOf(fields, 0, "list(block)"),
];
const sections = grouped(entries, ([kind]) => kind).map(([kind, listed]) => {
  const words = listed.map(([, key]) => key).sort();
  return `[${kind}]\n${words.join(" ").replace(/(.{1,120}|\S+)( |$)/g, "$1\n")}`;
});
const head = `# Made by scripts/aws-schema.mjs from the schema of the AWS provider ${process.argv[2]}.\n`;
writeFileSync(join(root, "src", "toolchain", "go", "terraform", "aws_schema.txt"), head + sections.sort().join(""));
