import { policycheck, write } from "./command.mjs";
import { seededRandom } from "./random.mjs";

/** @typedef {import("./random.mjs").Random} Random */

/** The properties of each type of row. @type {Record<string, (random: Random) => object>} */
const PROPERTIES = {
  "microsoft.storage/storageaccounts": ({ mostly }) => ({
    supportsHttpsTrafficOnly: mostly(true, false),
    minimumTlsVersion: "TLS1_2",
    networkAcls: { bypass: "AzureServices", defaultAction: "Deny", ipRules: [] },
    encryption: { keySource: "Microsoft.Storage", services: { blob: { enabled: true }, file: { enabled: true } } },
  }),
  "microsoft.network/networksecuritygroups": ({ mostly }) => ({
    securityRules: ["443", "8080", "22"].map((port, i) => ({
      name: `port-${port}`,
      properties: {
        access: "Allow",
        priority: 100 + i,
        sourceAddressPrefix: mostly("10.0.0.0/8", "*"),
        destinationPortRange: port,
      },
    })),
  }),
  "microsoft.keyvault/vaults": ({ mostly }) => ({ enablePurgeProtection: mostly(true, false), enableSoftDelete: true }),
};

/**
 * An export from Resource Graph, in which a tenth of the values that the checks read are wrong.
 * @param {number} count
 */
function rows(count) {
  const random = seededRandom(7, 0.1);
  const data = Array.from({ length: count }, (_, i) => {
    const [type, name, resourceGroup] = [random.pick(Object.keys(PROPERTIES)), `item-${i}`, `rg-${random.below(50)}`];
    return {
      id: `/subscriptions/${random.hex(32)}/resourceGroups/${resourceGroup}/providers/${type}/${name}`,
      name,
      type,
      resourceGroup,
      location: random.mostly("westeurope", "eastus"),
      tags: { stage: "live", ...random.mostly({ owner: "shop" }, {}) },
      properties: { provisioningState: "Succeeded", ...PROPERTIES[type](random) },
    };
  });
  return JSON.stringify({ count, data, skip_token: null, total_records: count });
}

/** Each check, and the body of a Rego rule that gives the same `text`. */
const CHECKS = [
  {
    name: "HTTPS",
    scope: { resourceType: "Microsoft.Storage/storageAccounts" },
    condition: [{ field: "properties.supportsHttpsTrafficOnly", operator: "notEquals", value: true }],
    rego: `lower(input.type) == "microsoft.storage/storageaccounts"
      value := object.get(input.properties, "supportsHttpsTrafficOnly", null)
      value != true
      text := sprintf("properties.supportsHttpsTrafficOnly is %v", [value])`,
  },
  {
    name: "Owner",
    condition: [{ field: "tags.owner", operator: "exists", value: false }],
    rego: `not input.tags.owner
      text := "tags.owner is not set"`,
  },
  {
    name: "Region",
    condition: [{ field: "location", operator: "notIn", value: ["westeurope", "northeurope"] }],
    rego: `not input.location in {"westeurope", "northeurope"}
      text := sprintf("location is %q", [input.location])`,
  },
  {
    name: "Login",
    scope: { resourceType: "Microsoft.Network/networkSecurityGroups" },
    condition: [
      { field: "properties.securityRules[*].properties.sourceAddressPrefix", operator: "equals", value: "*" },
      { field: "properties.securityRules[*].properties.destinationPortRange", operator: "in", value: [22, 3389] },
    ],
    rego: `lower(input.type) == "microsoft.network/networksecuritygroups"
      some i, rule in input.properties.securityRules
      rule.properties.sourceAddressPrefix == "*"
      rule.properties.destinationPortRange in {"22", "3389"}
      at := sprintf("properties.securityRules[%d].properties", [i])
      text := sprintf(\`%s.sourceAddressPrefix is "*" and %s.destinationPortRange is %q\`, [at, at, rule.properties.destinationPortRange])`,
  },
  {
    name: "Purge",
    scope: { resourceType: "Microsoft.KeyVault/vaults" },
    expect: { purgeProtection: true },
    rego: `lower(input.type) == "microsoft.keyvault/vaults"
      not input.properties.enablePurgeProtection
      text := "expected purgeProtection to be true, found false"`,
  },
];

/**
 * @param {string} name
 * @param {string} title
 * @param {typeof CHECKS} checks
 * @returns {import("./workloads.mjs").Workload}
 */
function againstRego(name, title, checks) {
  const ruleOf = (/** @type {typeof CHECKS[0]} */ check) =>
    `deny contains sprintf("%s/%s: %s (${check.name})", [input.resourceGroup, input.name, text]) if {\n${check.rego}\n}`;
  const test = (/** @type {string} */ policy) => ({
    argv: [...policycheck, "test", "rows.json", "-p", policy, "-o", "stdout", "--no-color"],
  });
  return {
    name,
    title,
    scales: true,
    prepare(cwd, scale) {
      write(cwd, {
        "rows.json": rows(20_000 * scale),
        "checks.json": JSON.stringify({ checks: checks.map(({ rego, ...check }) => check) }),
        "main.rego": ["package main", ...checks.map(ruleOf)].join("\n\n"),
      });
      const findings = (/** @type {string} */ stdout) => stdout.match(/rg-\d+\/item.*/g).sort();
      return { ours: test("checks.json"), peer: test("main.rego"), findings };
    },
  };
}

export const yamlCheckWorkloads = [
  againstRego("check", "A YAML check on 20,000 rows, against the same in Rego", CHECKS.slice(0, 1)),
  againstRego("checks", "Five YAML checks on those rows, against the same in Rego", CHECKS),
];
