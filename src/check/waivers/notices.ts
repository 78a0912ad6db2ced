import type { GeneratedDocuments } from "../../domains/domain.js";
import { DOMAINS } from "../../domains/domains.js";
import { withPlace } from "../../model/errors.js";
import type { Notice } from "../../model/notice.js";
import type { Report } from "../../model/report.js";
import { baseOf, isWithin, pathFrom } from "../path-pattern.js";
import { hasExpired, type ListedWaiver, type WaiverUse } from "./waiver.js";
import type { WaivingOptions } from "./waiving.js";

type Named = Omit<ListedWaiver, "reason">;

export interface RunScope {
  /** The files and folders that were checked in full. */
  paths: readonly string[];
  /** Every policy that the waivers were written for was asked for, so an id that did not run is a mistake. */
  allPolicies: boolean;
}

/** Names the waivers that have expired, and those that covered nothing although the run could have used them. */
export function waiverNotices(
  { results, rules, errors }: Omit<Report, "notices">,
  loaded: Report["rules"],
  use: WaiverUse,
  { waivers, cwd }: WaivingOptions,
  { paths, allPolicies }: RunScope,
): Notice[] {
  if (waivers === undefined && use.inline.length === 0) return [];
  const [ran, known] = [new Set(rules.map(({ id }) => id)), new Set(loaded.map(({ id }) => id))];
  const unused = (waiver: Named, idIsSuspect: boolean): Notice[] => {
    if (errors.length > 0 || !(ran.has(waiver.rule) || (idIsSuspect && !known.has(waiver.rule)))) return [];
    return [
      notice(waiver, "unused-waiver", ran.has(waiver.rule) ? "is unused" : "is unused: no rule with this id ran"),
    ];
  };

  const [used, tried, root = ""] = [new Set(use.used), new Set(use.tried), waivers?.root];
  const checked = paths.map((path) => pathFrom(root, path, cwd));
  // A document that a tool generates is made when it is needed, so even a run over the whole project may have none.
  const absent = DOMAINS.flatMap(({ name, generated }) =>
    generated && !use.domains.includes(name) ? [generated] : [],
  );
  const listed = (waivers?.entries ?? []).flatMap((waiver, index) => {
    if (hasExpired(waiver)) return [notice(waiver, "expired-waiver", `expired on ${waiver.expires}`)];
    const base = baseOf(root, waiver.path ?? ".");
    const inScope =
      checked.some((path) => isWithin(path, base)) && !absent.some((generated) => isMeantFor(generated, waiver));
    return !used.has(index) && (inScope || tried.has(index)) ? unused(waiver, allPolicies) : [];
  });

  const usedLines = new Set(use.inline.filter((waiver) => waiver.used).map((waiver) => withPlace("", waiver)));
  const failing = new Set(
    results.filter(({ findings }) => findings.some(({ level }) => level === "failure")).map(({ file }) => file),
  );
  const inline = use.inline.filter((waiver) => !usedLines.has(withPlace("", waiver)));
  return [...listed, ...inline.flatMap((waiver) => unused(waiver, allPolicies || failing.has(waiver.file)))];
}

function isMeantFor(generated: GeneratedDocuments, { resource = "", path = "" }: ListedWaiver): boolean {
  return generated.isResourcePattern(resource) || generated.isSourceFile(path);
}

function notice({ rule, resource, path, file, line }: Named, code: string, state: string): Notice {
  const message = `the waiver of ${rule}${resource ? ` on ${resource}` : ""}${path ? ` in ${path}` : ""} ${state}`;
  return { code, message, file, line, rule };
}
