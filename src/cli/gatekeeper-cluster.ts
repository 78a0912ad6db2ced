import { lazyDependency } from "../assets.js";
import type { Checker } from "../check/load.js";
import { type GroupKind, groupOf } from "../domains/kubernetes/objects.js";
import type { GatekeeperRules } from "../gatekeeper/provider.js";
import { MAX_FILE_BYTES } from "../input/limits.js";
import { parseInput } from "../input/read.js";
import { type InputFile, textlessFile } from "../model/document.js";
import { InputError, PolicycheckError, UsageError } from "../model/errors.js";
import type { Diagnostics } from "../model/report.js";
import { isObject, valueAt } from "../model/value.js";

const childProcess = lazyDependency<typeof import("node:child_process")>("node:child_process");

const LISTS_AT_ONCE = 4;

type Listing = Diagnostics & { files: InputFile[] };

interface ApiResource extends GroupKind {
  /** As in `deployments.v1.apps`, which no other resource answers to. */
  fullName: string;
  /** As in `cluster/deployments.apps`. */
  file: string;
}

interface Reply {
  ok: boolean;
  stdout: Buffer;
  stderr: string;
}

/** Lists what the constraints need with the user's kubectl, which is only ever asked to read. A kind is a file. */
export async function listCluster(
  { ruleSets }: Checker,
  context: string | undefined,
  diagnostics: Diagnostics,
): Promise<InputFile[]> {
  const needs = ruleSets.find((ruleSet): ruleSet is GatekeeperRules => "needs" in ruleSet)?.needs();
  if (!needs) {
    const mend = "name them with -p, or pipe `kubectl get ... -o json` into `policycheck test -`";
    throw new UsageError(`--cluster lists the kinds that Gatekeeper constraints need, and none is to run; ${mend}`);
  }
  const listing: Listing = { files: [], errors: diagnostics.errors, notices: diagnostics.notices };
  listing.notices.push(...needs.notices);
  const discovery = await kubectl(["api-resources", "--verbs=list", "--no-headers"], context);
  const resources = resourcesIn(discovery.stdout.toString());
  // One aggregated API that is down makes kubectl fail, after it has listed all the others.
  const down = discovery.ok
    ? []
    : [...reasonOf(discovery).matchAll(/[:,] ([\w.-]+)\/v\d\w*: /g)].map(([, group = ""]) => group);
  if (resources.length === 0 || (!discovery.ok && down.length === 0)) {
    throw new InputError(`kubectl could not list the cluster's kinds: ${reasonOf(discovery)}`);
  }
  for (const group of new Set(down.filter(needs.group))) {
    listing.errors.push({
      message: `the cluster's API group ${group} does not answer, so its objects were not checked`,
    });
  }

  const queue = resources.filter(needs.kind);
  const listRest = async (): Promise<void> => {
    for (let next = queue.shift(); next; next = queue.shift()) await list(next, context, listing);
  };
  await Promise.all(Array.from({ length: LISTS_AT_ONCE }, listRest));
  listing.files.sort((a, b) => (a.path < b.path ? -1 : 1));
  if (listing.files.length === 0 && listing.errors.length === 0) {
    listing.errors.push({
      message: "nothing was checked: the cluster has no objects of the kinds that the constraints name",
    });
  }
  return listing.files;
}

/** The columns are NAME, SHORTNAMES (which may be blank), APIVERSION, NAMESPACED and KIND. */
function resourcesIn(table: string): ApiResource[] {
  const rows = table.matchAll(/^([a-z0-9][\w.-]*) .*?(\S+) +(?:true|false) +(\S+)\s*$/gm);
  return [...rows].map(([, name = "", apiVersion = "", kind = ""]) => {
    const [group, version] = [groupOf(apiVersion), apiVersion.split("/").at(-1)];
    return {
      group,
      kind,
      fullName: `${name}.${version}.${group}`,
      file: `cluster/${group ? `${name}.${group}` : name}`,
    };
  });
}

async function list({ fullName, file }: ApiResource, context: string | undefined, listing: Listing): Promise<void> {
  const reply = await kubectl(["get", fullName, "--all-namespaces", "--output=json"], context);
  try {
    if (!reply.ok) throw new InputError(`kubectl could not list these: ${reasonOf(reply)}`);
    const { value } = parseInput(reply.stdout, file, { parser: "json", lenient: true });
    const items = valueAt(value, ["items"]);
    if (!Array.isArray(items)) throw new InputError("kubectl printed something other than a List");
    // The text is no file that anyone can open, so findings name an object and no line.
    const objects = items.filter(isObject);
    if (objects.length > 0) listing.files.push({ ...textlessFile(file, objects), value: items });
  } catch (error) {
    if (!(error instanceof PolicycheckError)) throw error;
    listing.errors.push({ message: error.reason, file });
  }
}

function kubectl(args: string[], context: string | undefined): Promise<Reply> {
  const all = context === undefined ? args : [...args, `--context=${context}`];
  return new Promise((resolve, reject) => {
    const options = { encoding: "buffer", maxBuffer: MAX_FILE_BYTES } as const;
    const child = childProcess().execFile("kubectl", all, options, (error, stdout, stderr) => {
      if (error?.code === "ENOENT") reject(new UsageError("--cluster needs kubectl, which is not on the PATH"));
      else resolve({ ok: !error, stdout, stderr: stderr.toString().trim() || (error?.message ?? "") });
    });
    child.stdin?.end();
  });
}

/** kubectl's conclusion, without the log lines that lead up to it. */
function reasonOf({ stderr }: Reply): string {
  const lines = stderr.split("\n");
  const conclusion = lines.filter((line) => !/^[EWI]\d{4} /.test(line)).join(" ");
  return conclusion || (lines.at(-1) as string) || "it gave no reason";
}
