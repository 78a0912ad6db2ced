import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { CONFIG_FILE, NAME, POLICY_FOLDER } from "../export/webhook/installation.js";
import { webhookManifests } from "../export/webhook/manifests.js";
import { yamlStream } from "../export/yaml.js";
import { KINDS } from "../kinds/kinds.js";
import { PolicyError, UsageError } from "../model/errors.js";
import { type Notice, noticeTexts } from "../model/notice.js";
import { renderJson } from "../model/render.js";
import { isRegoTest } from "../policy/files.js";
import { readCertificates } from "../serve/tls.js";
import { type AdmissionPolicies, loadAdmissionPolicies, withSettings } from "./admission-policies.js";
import { tryOut } from "./admission-sample.js";
import type { Checker } from "./load.js";
import { type ExportWebhookOptions, requestTimeout } from "./serve-options.js";

const MOST_CONFIG_MAP_BYTES = 2 ** 20;
/** `kubectl apply` copies an object into an annotation, which holds 256 KiB. */
const MOST_CLIENT_SIDE_BYTES = 250_000;

/** The manifests that run the webhook with these policies, as YAML. */
export function exportWebhook(options: ExportWebhookOptions): { yaml: string; notices: string[] } {
  const { image, caBundle, certManager = false, installNamespace: namespace = NAME, replicas = 3 } = options;
  if (!image)
    throw new UsageError("give --image: build it from policycheck's Dockerfile, and push it to your registry");
  if (certManager === (caBundle !== undefined))
    throw new UsageError("give either --cert-manager, or --ca-bundle with the CA of a certificate of your own");
  if (!/^[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?$/.test(namespace) || /^(default$|kube-)/.test(namespace))
    throw new UsageError("--install-namespace must be a valid name for a namespace that holds only the webhook");

  const policies = loadAdmissionPolicies(options);
  const settled = withSettings(options);
  const { files, texts } = filesOf(policies, settled);
  const size = Buffer.byteLength(Object.values(files).join(""));
  if (size > MOST_CONFIG_MAP_BYTES)
    throw new PolicyError(
      `the policies and data are ${size} bytes, and a ConfigMap holds 1 MiB; put them in the image`,
    );
  const manifests = webhookManifests({
    ...{ namespace, image, replicas, files },
    caBundle: caBundle === undefined ? undefined : readCertificates(caBundle),
    dryRun: options.dryRun ?? false,
    timeout: requestTimeout(options),
    flags: flagsOf(settled),
    lookups: policies.lookups,
    mentions: (pattern) => texts.some((text) => pattern.test(text)),
  });
  const notices: Notice[] = [...policies.notices, ...tryOut(policies.checkers)];
  if (JSON.stringify(files).length > MOST_CLIENT_SIDE_BYTES)
    notices.push({ code: "large-export", message: "the ConfigMap is large, so use kubectl apply --server-side" });
  if (policies.checkers.some(({ origin }) => origin.options.inventory?.length))
    notices.push({ code: "unused-option", message: "the inventory is left out, since the webhook reads the cluster" });
  return { yaml: yamlStream(manifests), notices: noticeTexts(notices) };
}

/** A ConfigMap has no folders, so a configuration names each file. `texts` are those of the policies among them. */
function filesOf(
  { checkers, waivers }: AdmissionPolicies,
  { capabilities }: ExportWebhookOptions,
): { files: Record<string, string>; texts: string[] } {
  const files = new Map([[CONFIG_FILE, ""]]);
  if (capabilities) files.set("capabilities.json", readFileSync(capabilities, "utf8"));
  const add = ({ path, text }: { path: string; text: string }): string => {
    const wanted = basename(path).replace(/[^\w.-]|^\./g, "_");
    let name = wanted;
    for (let n = 2; files.has(name) && files.get(name) !== text; n++) name = `${n}-${wanted}`;
    files.set(name, text);
    return name;
  };
  const policies = checkers.map((checker) => {
    const { data, origin } = checker;
    const { namespaces, allNamespaces, expandWorkloads } = origin.options;
    return {
      policy: [...policyFilesOf(checker).map(add), ...origin.sources.packs.map((pack) => `builtin:${pack}`)],
      data: Object.keys(data).length > 0 ? add({ path: "data.json", text: `${renderJson(data)}\n` }) : undefined,
      ...{ namespaces, allNamespaces, expandWorkloads },
    };
  });
  const { rules, failOn } = checkers[0]?.origin.options ?? {};
  const listed = waivers?.entries.filter(({ path }) => !path).map(({ file, line, ...waiver }) => waiver);
  files.set(CONFIG_FILE, yamlStream([{ version: 1, policies, rules, failOn, waivers: listed }]));
  return { files: Object.fromEntries(files), texts: checkers.flatMap(policyFilesOf).map(({ text }) => text) };
}

/** The image has the libraries, and a file of tests is needed only if it holds a rule. */
function policyFilesOf({ origin: { sources }, rules }: Checker): { path: string; text: string }[] {
  const [stock] = sources.stockBundles;
  if (stock) throw new PolicyError("this bundle has no sources to put in a ConfigMap", { file: stock.path });
  const isNeeded = ({ path }: { path: string }): boolean =>
    !path.startsWith("builtin:") && (!isRegoTest({ path }) || rules.some(({ file }) => file === path));
  return [
    ...sources.rego.filter(isNeeded),
    ...sources.others.filter((file) => KINDS.some(({ claims }) => claims(file))),
  ];
}

/** The options that a configuration cannot hold. */
function flagsOf(options: ExportWebhookOptions): string[] {
  const { regoVersion, strict, capabilities, showBuiltinErrors, crossCheck, allowNet = [] } = options;
  return [
    regoVersion && `--rego-version=${regoVersion}`,
    strict && "--strict",
    capabilities && `--capabilities=${POLICY_FOLDER}/capabilities.json`,
    showBuiltinErrors && "--show-builtin-errors",
    crossCheck && "--cross-check",
    ...allowNet.map((host) => `--allow-net=${host}`),
  ].filter((flag): flag is string => Boolean(flag));
}
