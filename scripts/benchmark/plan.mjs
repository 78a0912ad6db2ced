import { seededRandom } from "./random.mjs";

const FAULT_RATE = 0.01;
const PROVIDER = "registry.terraform.io/hashicorp/aws";
const RESOURCES_IN_MODULE = 50;

/** @type {Record<string, (i: number, random: import("./random.mjs").Random) => object>} */
const ATTRIBUTES = {
  aws_s3_bucket: (i, { mostly }) => ({
    bucket: mostly(`acme-data-${i}`, `Data_${i}`),
    acl: mostly("private", "public-read"),
    force_destroy: mostly(false, true),
    versioning: [{ enabled: mostly(true, false), mfa_delete: false }],
    logging: mostly([{ target_bucket: "acme-logs", target_prefix: `data-${i}/` }], []),
    lifecycle_rule: [{ enabled: true, id: "archive", transition: [{ days: 30, storage_class: "GLACIER" }] }],
  }),
  aws_instance: (_, { mostly, hex }) => ({
    ami: `ami-${hex(17)}`,
    instance_type: mostly("t3.large", "p4d.24xlarge"),
    associate_public_ip_address: mostly(false, true),
    monitoring: mostly(true, false),
    subnet_id: `subnet-${hex(17)}`,
    metadata_options: [{ http_endpoint: "enabled", http_tokens: mostly("required", "optional") }],
    root_block_device: [{ encrypted: mostly(true, false), volume_size: mostly(50, 1000), volume_type: "gp3" }],
  }),
  aws_db_instance: (i, { mostly, hex }) => ({
    identifier: `db-${i}`,
    engine: "postgres",
    password: hex(24),
    engine_version: mostly("16.3", "11.22"),
    instance_class: "db.m6g.large",
    allocated_storage: 100,
    publicly_accessible: mostly(false, true),
    storage_encrypted: mostly(true, false),
    backup_retention_period: mostly(14, 1),
    multi_az: mostly(true, false),
  }),
  aws_security_group: (i, { mostly, hex }) => ({
    name: `sg-${i}`,
    vpc_id: `vpc-${hex(17)}`,
    ingress: [443, 22].map((port) => ({
      description: mostly("from the office", ""),
      from_port: port,
      to_port: mostly(port, 65535),
      protocol: "tcp",
      cidr_blocks: [mostly("10.0.0.0/8", "0.0.0.0/0")],
    })),
  }),
  aws_iam_policy: (i, { mostly }) => ({
    name: `reader-${i}`,
    path: mostly("/acme/", "/"),
    policy: JSON.stringify({
      Version: "2012-10-17",
      Statement: [
        { Effect: "Allow", Action: [mostly("s3:GetObject", "*")], Resource: [`arn:aws:s3:::acme-data-${i}/*`] },
      ],
    }),
  }),
  aws_sqs_queue: (i, { mostly }) => ({
    name: `jobs-${i}`,
    kms_master_key_id: mostly("alias/aws/sqs", null),
    redrive_policy: mostly('{"maxReceiveCount":5}', null),
    message_retention_seconds: 345600,
    visibility_timeout_seconds: 30,
  }),
  aws_lambda_function: (i, { mostly }) => ({
    function_name: `worker-${i}`,
    runtime: mostly("nodejs22.x", "nodejs14.x"),
    handler: "index.handler",
    timeout: mostly(30, 900),
    memory_size: 512,
    dead_letter_queue: mostly(`jobs-${i - 1}`, "gone"),
    environment: [{ variables: { LOG_LEVEL: "info", [mostly("QUEUE", "API_SECRET")]: `jobs-${i - 1}` } }],
  }),
};

/**
 * What `terraform show -json` prints for a plan that creates `count` resources: about 2.5 KB for each.
 * @param {number} count
 * @returns {string}
 */
export function plan(count) {
  const random = seededRandom(2, FAULT_RATE);
  const types = Object.keys(ATTRIBUTES);
  const [changes, modules, calls] = [[], [], {}];
  for (let i = 0; i < count; i++) {
    const [type, name, moduleName] = [types[i % types.length], `r${i}`, `stack${Math.floor(i / RESOURCES_IN_MODULE)}`];
    const module = `module.${moduleName}`;
    if (i % RESOURCES_IN_MODULE === 0) {
      modules.push({ resources: [], address: module });
      calls[moduleName] = { source: `./${moduleName}`, module: { resources: [] } };
    }
    const tags = {
      team: "platform",
      env: random.mostly("prod", "test"),
      ...random.mostly({ "cost-center": "4711" }, {}),
    };
    const description = `The ${type.slice(4).replaceAll("_", " ")} of ${moduleName}, managed by the platform team`;
    const values = {
      ...ATTRIBUTES[type](i, random),
      description,
      name_prefix: null,
      region: "eu-west-1",
      tags,
      tags_all: tags,
      timeouts: null,
    };
    const sensitive = mapValues(values, (value) => (Array.isArray(value) ? value.map(() => ({})) : undefined));
    if ("password" in values) sensitive.password = true;
    const identity = { address: `${module}.${type}.${name}`, mode: "managed", type, name, provider_name: PROVIDER };
    const unknown = { arn: true, id: true, owner_id: true, ...sensitive, password: undefined, tags: {}, tags_all: {} };
    const change = { actions: ["create"], before: null, after: values, after_unknown: unknown };
    changes.push({
      ...identity,
      module_address: module,
      change: { ...change, before_sensitive: false, after_sensitive: sensitive },
    });
    modules.at(-1).resources.push({ ...identity, schema_version: 0, values, sensitive_values: sensitive });
    const expressions = mapValues(values, (value) => ({ constant_value: value }));
    calls[moduleName].module.resources.push({
      address: `${type}.${name}`,
      mode: "managed",
      type,
      name,
      provider_config_key: "aws",
      expressions,
    });
  }
  return JSON.stringify({
    format_version: "1.2",
    terraform_version: "1.9.8",
    planned_values: { root_module: { child_modules: modules } },
    resource_changes: changes,
    configuration: { root_module: { module_calls: calls } },
    applyable: true,
    complete: true,
    errored: false,
  });
}

/**
 * @param {object} object
 * @param {(value: unknown) => unknown} change
 */
function mapValues(object, change) {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
}
