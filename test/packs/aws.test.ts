import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { evaluate } from "policycheck";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { policycheck, root } from "../support/command.js";

interface Block {
  attributes?: Record<string, { type: unknown; optional?: boolean; required?: boolean }>;
  block_types?: Record<string, { block: Block }>;
}

interface Row {
  types: string[];
  at?: string;
  only?: object;
  unless?: object;
}

interface Tables {
  rows: Row[];
  types: Record<string, string[]>;
  attributes: Record<string, string>[];
}

const PLUGINS = process.env.TERRAFORM_PLUGIN_DIR;
const FIXTURE = join(root, "test", "packs", "aws");
const PACK = "data.policycheck.packs.terraform";
const TABLES = `tables := {
  "rows": array.concat([row | row := ${PACK}._expectations[_][_]], ${PACK}._secret_places),
  "types": object.union(${PACK}._types_by_rule, {"stateful": ${PACK}._default_stateful_types}),
  "attributes": [
    ${PACK}._database_encryption,
    ${PACK}._identity_types,
    ${PACK}._resource_policies,
  ],
}`;

const ADDED_IN_VERSION_6 = [["aws_lambda_permission", "invoked_via_function_url"]];

/** For each attribute that a rule is about, the types that have it and that no rule reads, by the reason why not. */
const LEFT_OUT: Record<string, Record<string, RegExp>> = {
  "policy|access_polic(y|ies)|resource_policy|policy_document|(assume_role|inline)_policy": {
    "it is no IAM policy":
      /lifecycle|data_protection|log_(account|index)|networkmanager|opensearchserverless|receipt|resiliency|verifiedaccess/,
    "a principal of * is the usual way to defer to another control":
      /api_gateway|efs_file_system_policy|vpc_endpoint|vpclattice_auth/,
    "it only narrows other policies": /vault_lock|transfer_/,
    "it is public by design": /ecrpublic/,
    "it is for devices, not IAM identities": /iot_policy/,
  },
  publicly_accessible: { "it holds no data": /m2_environment/ },
  "encrypted|storage_encrypted|at_rest_encryption_enabled": { "a copy takes its source's": /_copy$|snapshot_import/ },
  "root_block_device|metadata_options|associate_public_ip_address|map_public_ip_on_launch": {
    "the service has closed": /opsworks/,
  },
  "acl|image_tag_mutability|ssl_policy|user_data": {},
};

describe.skipIf(!PLUGINS)("the AWS rules, which need terraform and TERRAFORM_PLUGIN_DIR", () => {
  let cwd: string;
  let schemas: Record<string, { block: Block }>;
  let tables: Tables;

  function terraform(...args: string[]): string {
    const env = { PATH: process.env.PATH, HOME: cwd, CHECKPOINT_DISABLE: "1", AWS_EC2_METADATA_DISABLED: "true" };
    return execFileSync("terraform", args, { cwd, env, encoding: "utf8", maxBuffer: 2 ** 28, timeout: 120_000 });
  }

  beforeAll(async () => {
    cwd = mkdtempSync(join(tmpdir(), "policycheck-"));
    cpSync(FIXTURE, cwd, { recursive: true });
    terraform("init", `-plugin-dir=${PLUGINS}`);
    terraform("plan", "-refresh=false", "-input=false", "-out=tfplan");
    writeFileSync(join(cwd, "plan.json"), terraform("show", "-json", "tfplan"));
    writeFileSync(join(cwd, "settings.yaml"), "policycheck: {settings: {terraform: {hardening: true}}}\n");
    const providers = JSON.parse(terraform("providers", "schema", "-json")).provider_schemas;
    schemas = providers["registry.terraform.io/hashicorp/aws"].resource_schemas;
    const [solution] = await evaluate(TABLES, { policy: ["builtin:terraform"] });
    tables = solution?.bindings.tables as unknown as Tables;
  }, 600_000);

  afterAll(() => rmSync(cwd, { recursive: true, force: true }));

  const check = (format: string, settings = ["-d", "settings.yaml"]) =>
    policycheck(["test", "-p", "builtin:terraform", ...settings, "-o", format, "plan.json"], { cwd });

  async function reported(settings?: string[]): Promise<string[]> {
    const found: string[] = JSON.parse((await check("json", settings)).stdout)
      .flatMap(({ failures = [], warnings = [] }) => [...failures, ...warnings])
      .map(({ msg, rule }) => `${msg.split(": ")[0]} ${rule.id}`);
    return [...new Set(found)].sort();
  }

  function broken(): string[] {
    const source = readFileSync(join(FIXTURE, "faulty", "main.tf"), "utf8");
    return [...source.matchAll(/# Breaks: (.*)\nresource "(\w+)" "(\w+)"/g)].flatMap(([, rules = "", type, name]) =>
      rules.split(" ").map((rule) => `module.faulty.${type}.${name} terraform.${rule}`),
    );
  }

  function hasPath(type: string, dotted: string): boolean {
    let block = schemas[type]?.block;
    for (const step of dotted.split(".").filter((name) => !/^[0*]?$/.test(name))) {
      if (block?.attributes?.[step]) return dotted.endsWith(step);
      block = block?.block_types?.[step]?.block;
    }
    return block !== undefined;
  }

  const isAws = (type: string): boolean => type.startsWith("aws_");

  test("report each fault in a real plan, and nothing once the remedies are applied", async () => {
    expect(await reported()).toEqual(broken().sort());
  });

  test("keep only matters of taste for hardening", async () => {
    const risks = broken().filter((fault) => !/\.(customer-keys|public-load-balancer|s3-encryption)$/.test(fault));
    expect(await reported([])).toEqual(risks.sort());
  });

  test("show no secret that they find", async () => {
    const { stdout } = await check("pretty");
    expect(stdout).toContain("export DB_PASSWORD=*********");
    expect(stdout).not.toMatch(/made-up-[12]/);
  });

  test("name only types and attributes that the provider has", () => {
    const paths = [
      ...tables.rows.flatMap(({ types, at = "", only = {}, unless = {} }) => {
        const own = types.filter(isAws);
        // A condition may be for only some of a row's types.
        const conditions = own.length === 0 ? [] : Object.keys({ ...only, ...unless });
        return [
          ...own.map((type) => [type, at]),
          ...conditions.map((path) => [own.find((type) => hasPath(type, path)) ?? own[0], path]),
        ];
      }),
      ...tables.attributes.flatMap(Object.entries),
      ...Object.values(tables.types).flatMap((types) => types.filter(isAws).map((type) => [type, ""])),
    ] as [string, string][];
    expect(paths.length).toBeGreaterThan(200);
    expect(paths.filter(([type, path]) => !hasPath(type, path))).toEqual(ADDED_IN_VERSION_6);
  });

  test.each(Object.entries(LEFT_OUT))("read %s in every type that has it", (names, reasons) => {
    const rulesOn = (name: string): string[] =>
      ({
        acl: ["s3-public"],
        encrypted: ["volume-encryption"],
        policy: ["s3-public"],
        publicly_accessible: ["database-public"],
        root_block_device: ["volume-encryption"],
      })[name] ?? [];
    const isRead = (type: string, name: string): boolean =>
      tables.rows.some(({ types, at }) => types.includes(type) && at?.split(".")[0] === name) ||
      tables.attributes.some((table) => table[type] === name) ||
      rulesOn(name).some((rule) => tables.types[`terraform.${rule}`]?.includes(type));
    const siblings = Object.entries(schemas).flatMap(([type, { block }]) => {
      const settable = Object.entries(block.attributes ?? {}).filter(
        ([, { optional, required }]) => optional || required,
      );
      return [...settable.map(([name]) => name), ...Object.keys(block.block_types ?? {})]
        .filter((name) => new RegExp(`^(${names})$`).test(name))
        .map((name) => [type, name] as const);
    });
    expect(siblings).not.toEqual([]);
    const missed = siblings.filter(([type, name]) => !isRead(type, name));
    expect(missed.filter(([type]) => !Object.values(reasons).some((types) => types.test(type)))).toEqual([]);
  });
});
