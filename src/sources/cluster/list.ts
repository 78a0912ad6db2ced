import type { ClusterNeeds } from "../../domains/kubernetes/cluster-needs.js";
import { textAt } from "../../domains/kubernetes/objects.js";
import { parseInput } from "../../input/read.js";
import { type InputFile, textlessFile } from "../../model/document.js";
import { InputError, PolicycheckError } from "../../model/errors.js";
import type { Diagnostics } from "../../model/report.js";
import { isObject, type Json, valueAt } from "../../model/value.js";
import type { ProgramRun } from "../../user-program.js";
import type { AuditNeeds } from "./needs.js";
import { type ApiResource, resourcesIn } from "./resources.js";

const LISTS_AT_ONCE = 4;

export type Kubectl = (args: readonly string[]) => Promise<ProgramRun>;

type Listing = Diagnostics & { files: InputFile[]; needs: ClusterNeeds };

/** Lists what the rules need with the user's kubectl, which is only ever asked to read. Each kind becomes one file. */
export async function listCluster(audit: AuditNeeds, kubectl: Kubectl, diagnostics: Diagnostics): Promise<InputFile[]> {
  const discovery = await kubectl(["api-resources", "--verbs=list", "--no-headers"]);
  const resources = resourcesIn(discovery.stdout.toString());
  if (resources.length === 0)
    throw new InputError(`kubectl could not list the cluster's kinds: ${reasonOf(discovery)}`);
  const needs = audit.among(resources);
  const listing: Listing = { ...diagnostics, files: [], needs };
  listing.notices.push(...needs.notices);
  for (const group of await groupsThatAreDown(resources, needs, kubectl)) {
    listing.errors.push({
      message: `the cluster's API group ${group} does not answer, so its objects were not checked`,
    });
  }

  const queue = resources.filter((type) => needs.checks(type) || needs.looksUp(type));
  const listRest = async (): Promise<void> => {
    for (let next = queue.shift(); next; next = queue.shift()) await list(next, kubectl, listing);
  };
  await Promise.all(Array.from({ length: LISTS_AT_ONCE }, listRest));
  listing.files.sort((a, b) => (a.path < b.path ? -1 : 1));
  if (listing.files.length === 0 && listing.errors.length === 0) {
    listing.errors.push({
      message: "nothing was checked: the cluster has no objects of the kinds that the rules are for",
    });
  }
  return listing.files;
}

/**
 * kubectl leaves an API group that is down out of its list, and depending on its version still exits 0. So each
 * registered group that the rules need, and that the list lacks, is asked directly.
 */
async function groupsThatAreDown(
  resources: readonly ApiResource[],
  needs: ClusterNeeds,
  kubectl: Kubectl,
): Promise<string[]> {
  const reply = await kubectl(["get", "--raw=/apis"]);
  const groups = reply.failure
    ? undefined
    : valueAt(parseInput(reply.stdout, "kubectl", { parser: "json", lenient: true }).value, ["groups"]);
  if (!Array.isArray(groups))
    throw new InputError(`kubectl could not list the cluster's API groups: ${reasonOf(reply)}`);
  const down: string[] = [];
  for (const group of groups) {
    const name = textAt(group, "name");
    if (resources.some((resource) => resource.group === name) || !needs.group(name)) continue;
    const probe = await kubectl(["get", `--raw=/apis/${textAt(group, "preferredVersion", "groupVersion") || name}`]);
    const kinds = probe.failure
      ? undefined
      : valueAt(parseInput(probe.stdout, "kubectl", { parser: "json", lenient: true }).value, ["resources"]);
    // A group that has only reviews, such as authorization.k8s.io, has nothing to list and is rightly absent.
    const isListable = (kind: Json): boolean => [valueAt(kind, ["verbs"])].flat().includes("list");
    if (!Array.isArray(kinds) || kinds.some(isListable)) down.push(name);
  }
  return down;
}

async function list({ fullName, file, ...type }: ApiResource, kubectl: Kubectl, listing: Listing): Promise<void> {
  const reply = await kubectl(["get", fullName, "--all-namespaces", "--output=json"]);
  try {
    if (reply.failure) throw new InputError(`kubectl could not list these: ${reasonOf(reply)}`);
    const { value } = parseInput(reply.stdout, file, { parser: "json", lenient: true });
    const items = valueAt(value, ["items"]);
    if (!Array.isArray(items)) throw new InputError("kubectl printed something other than a List");
    // The text is no file that anyone can open, so findings name an object and no line.
    const objects = items.filter(isObject);
    if (objects.length > 0)
      listing.files.push({ ...textlessFile(file, objects), value: items, forLookup: !listing.needs.checks(type) });
  } catch (error) {
    if (!(error instanceof PolicycheckError)) throw error;
    listing.errors.push({ message: error.reason, file });
  }
}

/** kubectl's conclusion, without the log lines that lead up to it. */
function reasonOf({ stderr, failure }: ProgramRun): string {
  const lines = stderr.trim().split("\n");
  const conclusion = lines.filter((line) => !/^[EWI]\d{4} /.test(line)).join(" ");
  return conclusion || (lines.at(-1) as string) || `it ${failure?.text ?? "gave no reason"}`;
}
