import { type PartWithKinds, withKinds } from "../domains/kubernetes/rule-kinds.js";
import { groupBy } from "../model/collections.js";
import type { Level } from "../model/finding.js";
import type { Notice } from "../model/notice.js";
import { startsWith } from "../model/path.js";
import { valueAt } from "../model/value.js";
import { isPackRule } from "../policy/packs.js";
import type { PortablePart, PortableRules } from "../policy/portable.js";
import { type Extract, extract } from "../toolchain/portable.js";
import type { RegoVersion } from "../toolchain/protocol.js";
import { dataModules } from "./data.js";
import { type Entry, REQUEST_PATH } from "./entry.js";
import { type Obstacle, obstaclesOf } from "./obstacles.js";
import { EXCEPTION_TREE, LIBRARY_PACKAGE, RULE_TREE, refText } from "./rego-text.js";

/** The definitions that become one template: those of one Rego rule that share an id and are enforced alike. */
export interface ExportedRule extends Omit<Entry, "skipsInstructions"> {
  parts: [PartWithKinds, ...PartWithKinds[]];
  level: Level;
  libs: string[];
  version: RegoVersion;
  readsOperation: boolean;
}

export interface ExportLog {
  notices: Notice[];
  obstacles: Obstacle[];
}

interface Candidate {
  part: PartWithKinds;
  level: Level;
  own: Extract;
  exceptions: Extract | undefined;
}

export function exportedRules(
  portable: PortableRules,
  levelOf: (part: PortablePart) => Level,
  log: ExportLog,
): ExportedRule[] {
  const { sources, data } = portable;
  const parts = withKinds(portable).filter((part) => isForGatekeeper(part, log));
  const exceptions = exceptionsOf(parts, portable);
  const extracts = extract(
    sources,
    parts.map(({ root }) => ({ ...root, prefix: [...LIBRARY_PACKAGE, RULE_TREE] })),
  );
  const candidates = parts.map((part, i): Candidate => {
    const own = extracts[i] as Extract;
    return { part, level: levelOf(part), own, exceptions: exceptions.get(part) };
  });
  for (const { part, own, exceptions } of candidates) {
    log.obstacles.push(...obstaclesOf(part, exceptions ? [own, exceptions] : [own], data));
    log.notices.push(...inventoryNotices(own));
  }

  // Definitions that read the request are enforced on a deletion too, and the others are not.
  const keyOf = ({ part, level, own }: Candidate): string =>
    JSON.stringify([part.rule.id, part.path, level, readsPath(own, REQUEST_PATH)]);
  const groups = [...groupBy(candidates, keyOf).values()] as [Candidate, ...Candidate[]][];
  const several = groups.filter((group) => group.length > 1);
  const merged = extract(
    sources,
    several.map((group) => ({
      definitions: group.flatMap(({ part: { root } }) => ("definitions" in root ? root.definitions : [])),
      prefix: [...LIBRARY_PACKAGE, RULE_TREE],
    })),
  );
  return groups.map((group) => ruleOf(group, merged[several.indexOf(group)] ?? group[0].own, portable));
}

function ruleOf(group: [Candidate, ...Candidate[]], own: Extract, { data }: PortableRules): ExportedRule {
  const [{ part, level, exceptions }, ...others] = group;
  const trees = [{ tree: RULE_TREE, used: own }, ...(exceptions ? [{ tree: EXCEPTION_TREE, used: exceptions }] : [])];
  return {
    parts: [part, ...others.map((other) => other.part)],
    level,
    id: part.rule.id,
    path: part.path,
    exception: exceptions && part.exception,
    requestReaders: trees.filter(({ used }) => readsPath(used, REQUEST_PATH)).map(({ tree }) => tree),
    readsOperation: readsPath(own, [...REQUEST_PATH, "operation"]),
    version: trees.some(({ used }) => used.needsV1) ? "v1" : "v0",
    libs: trees.flatMap(({ tree, used }) => [...used.modules, ...dataModules(data, used, tree)]),
  };
}

/** Nobody can take a rule out of a pack, and a folder of YAML checks may be for several subjects, so these are not errors. */
function isForGatekeeper({ rule, kinds, counts, needsCombine }: PartWithKinds, { notices }: ExportLog): boolean {
  const note = (message: string, plural: string): void => {
    const place = isPackRule(rule) ? {} : { file: rule.file, line: rule.line };
    notices.push({ ...place, code: "rule-left-out", message: `${rule.id} ${message}`, plural, rule: rule.id });
  };
  if (kinds?.every(({ kind }) => kind === "List")) {
    note(
      "is left out: it is for no kind that a cluster has",
      "rules are left out, since they are for no kind that a cluster has",
    );
    return false;
  }
  if (needsCombine && isPackRule(rule)) {
    note("is left out: it needs --combine", "rules are left out, since they need --combine");
    return false;
  }
  if (counts === "by default")
    note("does not require a resource to exist there", "checks do not require a resource to exist there");
  return true;
}

/** What the `exception` rule of each part's package uses, if the package has one. */
function exceptionsOf(parts: readonly PartWithKinds[], { sources, data }: PortableRules): Map<PartWithKinds, Extract> {
  const possible = parts.filter(({ exception, rule }) => exception && !isPackRule(rule));
  const byRef = [...groupBy(possible, ({ exception }) => refText("data", exception?.path ?? []))];
  const extracts = extract(
    sources,
    byRef.map(([ref]) => ({ ref, prefix: [...LIBRARY_PACKAGE, EXCEPTION_TREE] })),
  );
  return new Map(
    byRef.flatMap(([, sharing], i) => {
      const used = extracts[i] as Extract;
      const exists = used.rules.length > 0 || valueAt(data, sharing[0]?.exception?.path ?? []) !== undefined;
      return exists ? sharing.map((part) => [part, used] as const) : [];
    }),
  );
}

/** Some policies are tested against a stand-in for the objects that Gatekeeper keeps under this name. */
function inventoryNotices({ reads }: Extract): Notice[] {
  const message =
    "data.inventory is exported as it is now, and is not Gatekeeper's copy of the cluster; a rule that needs that must be a template";
  return reads
    .filter(({ path: [root, scope] }) => root === "inventory" && (scope === "cluster" || scope === "namespace"))
    .map(({ file, line }) => ({ code: "fixed-inventory", message, file, line }));
}

function readsPath({ reads }: Extract, wanted: readonly string[]): boolean {
  return reads.some(({ path }) => path.length > 0 && (startsWith(path, wanted) || startsWith(wanted, path)));
}
