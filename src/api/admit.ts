import { checkGroup } from "../check/group.js";
import { emptyRecord, type RunRecord } from "../check/record.js";
import type { RuleSet } from "../check/rule-set.js";
import { indexedList } from "../check/waivers/listed.js";
import { hasExpired, type WaiverList } from "../check/waivers/waiver.js";
import { metadataOf } from "../domains/kubernetes/objects.js";
import { type Admission, type Document, textlessFile } from "../model/document.js";
import type { Finding, Level } from "../model/finding.js";
import { compareValues } from "../model/order.js";
import { isObject, type Json, type JsonObject } from "../model/value.js";
import type { Action, Breach, Verdict } from "../serve/answer.js";
import { resourceNameOf, subjectOf } from "../serve/review.js";
import { canAdmit } from "./admission-policies.js";
import { type Scopes, withoutDefinitions, withScopes } from "./admission-scopes.js";
import { withReferenceData } from "./batches.js";
import type { Checker } from "./load.js";

/** What `data.conftest.file.name` is for a request. */
const FILE = "admission";

const ACTIONS: Readonly<Partial<Record<Level, Action>>> = {
  failure: "deny",
  warning: "warn",
  dryrun: "dryrun",
  exception: "waived",
};

/** Runs policies on admission requests, through the same check as a run on files. */
export class Admitter {
  readonly #groups: { ruleSets: RuleSet[]; referenceData: Json[] }[];
  #clusterSecrets: Json[] = [];

  constructor(
    private readonly checkers: readonly Checker[],
    private readonly waivers?: WaiverList,
    scopes: Scopes = new Map(),
    private readonly requestReaders: ReadonlySet<string> = new Set(),
  ) {
    this.#groups = checkers.map((checker) => ({
      // A check would prepare the rules with the request's own object, and they are to have the cluster's.
      ruleSets: checker.ruleSets.filter(canAdmit).map(({ prepare, ...ruleSet }) => withScopes(ruleSet, scopes)),
      referenceData: withReferenceData({ referenceData: [] as Json[] }, checker).referenceData,
    }));
    this.setCluster([]);
  }

  /** Gives the rules the objects that they can look up. */
  setCluster(objects: JsonObject[]): void {
    const { documents } = textlessFile("cluster", objects);
    for (const { ruleSets } of this.checkers) for (const ruleSet of ruleSets) ruleSet.prepare?.(documents);
    this.#clusterSecrets = objects.filter(({ kind }) => kind === "Secret");
  }

  /** Throws an `InputError` for a request that has no object to judge. */
  judge(admission: Admission): Verdict {
    const { request } = admission;
    const record = this.#check(subjectOf(request), admission, request);
    const found = findingsIn(record);
    const standing = new Set(
      found.length > 0 && sparesOldFaults(request) ? this.#withoutOldFaults(found, request) : found,
    );
    const prints = record.results.flatMap((result) => result.prints ?? []);
    return {
      breaches: found.map((finding) =>
        standing.has(finding)
          ? this.#breachOf(finding, request)
          : { rule: finding.rule.id, action: "spared", message: finding.message },
      ),
      errors: [...new Set(record.errors.map(({ message }) => message))],
      checked: record.files.some(({ checked, unmatched }) => checked && !unmatched?.length),
      prints: prints.length > 0 ? prints : undefined,
    };
  }

  /** The secrets of all of `request` are masked, since a rule can quote the old object too. */
  #check(value: JsonObject, admission: Admission | undefined, request: JsonObject): RunRecord {
    const document: Document = { file: FILE, format: "json", value, admission, locate: () => undefined };
    const file = { ...textlessFile(FILE, []), value: request, documents: [document] };
    const record = emptyRecord();
    for (const { ruleSets, referenceData } of this.#groups) {
      // What a rule that reads the request says without one is no fault of the object.
      const running = admission ? ruleSets : ruleSets.map((each) => withoutDefinitions(each, this.requestReaders));
      checkGroup(running, [file], { locate: false, referenceData: [...referenceData, this.#clusterSecrets] }, record);
    }
    return record;
  }

  /** A finding is the stored object's own fault if it is reported both in a manifest and when the object is created. */
  #withoutOldFaults(findings: Finding[], request: JsonObject): Finding[] {
    const { oldObject, subResource, requestSubResource, ...others } = request;
    if (!isObject(oldObject)) return findings;
    const creation = { ...others, operation: "CREATE", object: oldObject, oldObject: null };
    const keyOf = ({ rule, message }: Finding): string => `${rule.id}\0${message}`;
    const trials = [undefined, { request: creation }].map(
      (admission) => new Set(findingsIn(this.#check(oldObject, admission, request)).map(keyOf)),
    );
    return findings.filter((finding) => !trials.every((old) => old.has(keyOf(finding))));
  }

  /** A request is about one resource, so a waiver covers all of a finding or none of it, and needs no retest. */
  #breachOf({ rule: { id: rule }, level, message }: Finding, request: JsonObject): Breach {
    const listed = this.waivers && indexedList(this.waivers).byRule.get(rule);
    const waiver = listed
      ?.matching({ names: [resourceNameOf(request)], paths: [], message })
      .find((each) => !hasExpired(each));
    return { rule, action: waiver ? "waived" : (ACTIONS[level] ?? "deny"), message, reason: waiver?.reason };
  }
}

function findingsIn({ results }: RunRecord): Finding[] {
  return results.flatMap(({ findings }) => findings);
}

/** An object that breaks a rule must still be able to report its status, to lose its finalizers and to be deleted. */
function sparesOldFaults({ operation, subResource, object, oldObject }: JsonObject): boolean {
  if (operation === "DELETE" || (operation === "UPDATE" && subResource === "status")) return true;
  if (!isObject(object) || !isObject(oldObject) || !metadataOf(oldObject).deletionTimestamp) return false;
  return compareValues({ ...object, metadata: null }, { ...oldObject, metadata: null }) === 0;
}
