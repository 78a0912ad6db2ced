import { PolicyError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import { oldestOpa } from "../toolchain/portable.js";
import { entryModule } from "./entry.js";
import type { ExportedRule } from "./rules.js";

/** `kubectl apply` keeps a copy of each object in an annotation, and annotations may hold this many bytes. */
const MOST_APPLIED_BYTES = 256 * 1024;
/** etcd takes 1.5 MiB by default, and the API server adds its own fields. */
const MOST_STORED_BYTES = 1024 * 1024;

const INSTRUCTION_KIND = /["`](scale|eviction|binding|tokenrequest|(pod|node|service)\w+options)["`]/i;

export const LABELS = { "app.kubernetes.io/managed-by": "policycheck" };

export function templateOf(exported: ExportedRule, kind: string, matchesEveryKind: boolean, notices: Notice[]): object {
  const { id, libs, version, readsOperation, parts } = exported;
  const [{ rule }] = parts;
  const note = (code: string, message: string): void => {
    notices.push({ code, message: `${id} ${message}`, file: rule.file, line: rule.line, rule: id });
  };
  const rego = entryModule({ ...exported, skipsInstructions: matchesEveryKind && !mayBeAboutInstructions(exported) });
  const code = version === "v0" ? { rego, libs } : { code: [{ engine: "Rego", source: { version, rego, libs } }] };
  const template = {
    apiVersion: "templates.gatekeeper.sh/v1",
    kind: "ConstraintTemplate",
    metadata: {
      name: kind.toLowerCase(),
      labels: LABELS,
      annotations: {
        "policycheck/rule": id,
        "metadata.gatekeeper.sh/title": rule.title,
        description: rule.description,
      },
    },
    spec: { crd: { spec: { names: { kind } } }, targets: [{ target: "admission.k8s.gatekeeper.sh", ...code }] },
  };
  const bytes = Buffer.byteLength(JSON.stringify(template));
  if (bytes > MOST_STORED_BYTES)
    throw new PolicyError(
      `${id} cannot be exported: with its data it is ${bytes} bytes, and a cluster stores about 1 MiB`,
      rule,
    );
  if (bytes > MOST_APPLIED_BYTES)
    note("large-template", "is over 256 KiB with its data, so apply it with kubectl apply --server-side");
  if (readsOperation)
    note("checks-deletes", "reads the operation; Gatekeeper gets a DELETE only if its webhook is set up for it");
  const opa = compiledFor(exported, rego);
  if (!/^(0\.|1\.0\.)/.test(opa))
    note("needs-newer-opa", `needs a Gatekeeper with OPA ${opa || "of the latest release"} or later`);
  return template;
}

/** A rule that wants a label on every object would otherwise stop scaling, draining and scheduling. */
function mayBeAboutInstructions({ libs, parts, requestReaders }: ExportedRule): boolean {
  const texts = [...libs, JSON.stringify(parts.map(({ kinds }) => kinds))];
  return texts.some((text) => INSTRUCTION_KIND.test(text) || (requestReaders.length > 0 && /subResource/.test(text)));
}

/** A template that does not compile enforces nothing, so that is found out here. */
function compiledFor({ id, libs, version, parts }: ExportedRule, rego: string): string {
  try {
    return oldestOpa([rego, ...libs].map((text, i) => ({ path: `module ${i}`, text, version })));
  } catch (error) {
    if (!(error instanceof PolicyError)) throw error;
    const cause =
      version === "v1" && /keyword is required|deprecated/.test(error.reason)
        ? "it uses syntax that only Rego v1 has, and also files in v0; convert those with policycheck fmt --rego-v1"
        : `its template would not compile: ${error.reason}`;
    throw new PolicyError(`${id} cannot be exported: ${cause}`, parts[0].rule);
  }
}
