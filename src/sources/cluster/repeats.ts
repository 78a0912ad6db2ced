import {
  type GroupKind,
  groupOf,
  type KubeObject,
  kubeObject,
  resourceOf,
  textAt,
} from "../../domains/kubernetes/objects.js";
import type { InputFile } from "../../model/document.js";
import type { Finding } from "../../model/finding.js";
import type { Notice } from "../../model/notice.js";
import type { Result } from "../../model/report.js";
import { valueAt } from "../../model/value.js";

/** An object, which need not have been listed. */
interface Member extends GroupKind {
  name: string;
  /** Its name in findings. */
  resource: string;
}

/** The kinds that a workload's controller makes from its template, by group and kind. */
const MADE = ["/Pod", "/ReplicationController", "apps/ReplicaSet", "batch/Job"];
const WORKLOAD_WORDS =
  /\b(pod|replica ?set|replication ?controller|(cron ?)?job|deployment(config)?|stateful ?set|daemon ?set|rollout)\b/gi;

/**
 * Takes out each finding that a workload already has, on itself or on another object that it owns. Every object is still
 * checked, since a Pod can hold what its template lacks, and a rule may be for Pods alone.
 */
export function dropRepeats(
  results: readonly Result[],
  files: readonly InputFile[],
  isFor: (rule: string, type: GroupKind) => boolean,
): Notice[] {
  const objects = files.flatMap(({ documents }) => documents.flatMap(({ value }) => kubeObject(value) ?? []));
  const listed = new Map(objects.map((object) => [resourceOf(object).name, object]));
  const located = results
    .flatMap(({ findings }) => findings)
    .flatMap((finding) => {
      const object = finding.resource?.others ? undefined : listed.get(finding.resource?.name ?? "");
      return object ? [{ finding, object, lineage: lineageOf(object, listed) }] : [];
    })
    .sort((a, b) => a.lineage.length - b.lineage.length);

  const said = new Set<string>();
  const firstToSay = new Map<string, KubeObject>();
  const repeats = new Set<Finding>();
  for (const { finding, object, lineage } of located) {
    const [self, ...owners] = lineage;
    const [owner] = owners;
    const workload = owners.at(-1) ?? self;
    if (owner && isRetired(object) && listed.has(owner.resource) && isFor(finding.rule.id, owner)) {
      repeats.add(finding);
      continue;
    }
    const { rule, level, exemption, message } = finding;
    const fault = `${rule.id}\n${exemption?.level ?? level}\n${aboutWorkload(message, self, workload)}`;
    // A waiver for a workload covers what it owns, but one for a Pod does not cover the other Pods.
    const shared = `${workload.resource}\n${level}\n${fault}`;
    const isRepeat = owners.some(({ resource }) => said.has(`${resource}\n${fault}`));
    if (isRepeat || (firstToSay.get(shared) ?? object) !== object) repeats.add(finding);
    else firstToSay.set(shared, object);
    said.add(`${self.resource}\n${fault}`);
  }
  if (repeats.size === 0) return [];
  for (const result of results) result.findings = result.findings.filter((finding) => !repeats.has(finding));
  const count = `${repeats.size} ${repeats.size === 1 ? "finding" : "findings"}`;
  const message = `each workload is reported once, which leaves out ${count} on the Pods, ReplicaSets and Jobs that it owns`;
  return [{ code: "repeated-findings", message }];
}

/** The object, its controller, and so on up to the workload. */
function lineageOf(object: KubeObject, listed: ReadonlyMap<string, KubeObject>): [Member, ...Member[]] {
  const lineage: [Member, ...Member[]] = [{ ...object, resource: resourceOf(object).name }];
  for (let owned: KubeObject | undefined = object; owned && MADE.includes(`${owned.group}/${owned.kind}`); ) {
    const references = [valueAt(owned.value, ["metadata", "ownerReferences"])].flat();
    const reference = references.find((each) => valueAt(each, ["controller"]) === true);
    const [kind, name] = [textAt(reference, "kind"), textAt(reference, "name")];
    const resource = resourceOf({ kind, name, namespace: object.namespace, value: {} }).name;
    // A Node owns its static Pods, which have nothing else in common.
    if (!reference || kind === "Node" || lineage.some((member) => member.resource === resource)) break;
    lineage.push({ group: groupOf(textAt(reference, "apiVersion")), kind, name, resource });
    owned = listed.get(resource);
  }
  return lineage;
}

/** A Deployment keeps its earlier revisions as ReplicaSets that run nothing. */
function isRetired({ value }: KubeObject): boolean {
  return valueAt(value, ["spec", "replicas"]) === 0 && !valueAt(value, ["status", "replicas"]);
}

/** A message with what tells a workload from its Pods taken out. Gatekeeper's expansion names its Pod `<name>-pod`. */
function aboutWorkload(message: string, self: Member, workload: Member): string {
  return message
    .replace(/^\[Implied by [^\]]*\] /, "")
    .replaceAll(`${self.name}-pod`, () => self.name)
    .replaceAll(self.name, () => workload.name)
    .replaceAll(workload.kind, "")
    .replace(WORKLOAD_WORDS, "");
}
