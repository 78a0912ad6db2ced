import { type LoadOptions, loadPolicy, type Report } from "policycheck";
import { folder } from "../support/command.js";

type Fields = Record<string, unknown>;

export const stream = (...documents: unknown[]) => documents.map((each) => `---\n${JSON.stringify(each)}\n`).join("");

export function template(kind: string, target: Fields, schema?: Fields, apiVersion = "v1") {
  return {
    apiVersion: `templates.gatekeeper.sh/${apiVersion}`,
    kind: "ConstraintTemplate",
    metadata: { name: kind.toLowerCase() },
    spec: {
      crd: { spec: { names: { kind }, validation: { openAPIV3Schema: schema } } },
      targets: [{ target: "admission.k8s.gatekeeper.sh", ...target }],
    },
  };
}

export function constraint(kind: string, spec: Fields = {}, name = "it") {
  return { apiVersion: "constraints.gatekeeper.sh/v1beta1", kind, metadata: { name }, spec };
}

/** `path` is `name` or `namespace/name`. */
export function object(type: string, path: string, metadata: Fields = {}, rest: Fields = {}) {
  const [apiVersion, kind] = type.includes(" ") ? type.split(" ") : ["v1", type];
  const [name, namespace] = path.split("/").reverse();
  return { apiVersion, kind, metadata: { name, namespace, ...metadata }, ...rest };
}

export const admission = (request: Fields) => ({ apiVersion: "admission.k8s.io/v1", kind: "AdmissionReview", request });

export function expansion(name: string, from: string, templateSource: string, to: string, more: Fields = {}) {
  const [[group, version, kind], generated] = [from.split("/"), to.split("/")];
  const generatedGVK = { group: generated[0], version: generated[1], kind: generated[2] };
  return {
    apiVersion: "expansion.gatekeeper.sh/v1alpha1",
    kind: "ExpansionTemplate",
    metadata: { name },
    spec: { applyTo: [{ groups: [group], versions: [version], kinds: [kind] }], templateSource, generatedGVK, ...more },
  };
}

export const ofKind = (...kinds: string[]) => ({ match: { kinds: [{ kinds }] } });

export const ECHO_REGO = 'package echo\nviolation[{"msg": input.review.kind.kind, "details": input}] { true }';
/** Reports everything that it is given, with its input as the details. */
export const ECHO = template("Echo", { rego: ECHO_REGO }, { "x-kubernetes-preserve-unknown-fields": true });

export const load = (policies: unknown[] | string, options: LoadOptions = {}, files: Record<string, string> = {}) =>
  loadPolicy({
    policy: ["policies"],
    cwd: folder({ "policies/all.yaml": typeof policies === "string" ? policies : stream(...policies), ...files }),
    ...options,
  });

export async function check(policies: unknown[], objects: unknown[], options: LoadOptions = {}) {
  return (await load(policies, options)).checkText(stream(...objects), { name: "in.yaml", locate: false });
}

export const findings = (report: Report) => report.results.flatMap((result) => result.findings);
export const messages = (report: Report) => findings(report).map(({ message }) => message);
export const resources = (report: Report) => findings(report).map(({ resource }) => resource?.name);
export const inputs = (report: Report) =>
  findings(report).map(({ metadata }) => metadata?.details as Record<string, Fields>);
