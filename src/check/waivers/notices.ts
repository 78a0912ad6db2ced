import type { GeneratedDocuments } from "../../domains/domain.js";
import { DOMAINS } from "../../domains/domains.js";
import { groupBy } from "../../model/collections.js";
import { withPlace } from "../../model/errors.js";
import type { Notice } from "../../model/notice.js";
import { compareStrings } from "../../model/order.js";
import type { Report } from "../../model/report.js";
import { baseOf, isWithin, pathFrom } from "../path-pattern.js";
import { hasExpired, type InlineUse, type ListedWaiver, type WaiverUse } from "./waiver.js";
import type { WaivingOptions } from "./waiving.js";

type Named = Omit<ListedWaiver, "reason">;

export interface RunScope {
  /** The files and folders that were checked in full. */
  paths: readonly string[];
  /** Every policy that the waivers were written for was asked for, so an id that did not run is a mistake. */
  allPolicies: boolean;
}

/** Names the waivers that have expired, those that span rule definitions, and those that covered nothing although the run could have used them. */
export function waiverNotices(
  { results, rules, errors }: Omit<Report, "notices">,
  known: ReadonlySet<string>,
  use: WaiverUse,
  { waivers, cwd }: WaivingOptions,
  { paths, allPolicies }: RunScope,
): Notice[] {
  if (waivers === undefined && use.inline.length === 0) return [];
  const ran = new Set(rules.map(({ id }) => id));
  const unused = (waiver: Named, idIsSuspect: boolean): Notice[] => {
    if (errors.length > 0 || !(ran.has(waiver.rule) || (idIsSuspect && !known.has(waiver.rule)))) return [];
    return [
      notice(waiver, "unused-waiver", ran.has(waiver.rule) ? "is unused" : "is unused: no rule with this id ran"),
    ];
  };

  const [used, tried, root = ""] = [groupBy(use.used, ({ index }) => index), new Set(use.tried), waivers?.root];
  const checked = new Set(paths.map((path) => pathFrom(root, path, cwd)));
  const isChecked = (path: string): boolean =>
    (checked.has(".") && isWithin(".", path)) ||
    path.split("/").some((_, i, steps) => checked.has(steps.slice(0, i + 1).join("/")));
  // A document that a tool generates is made when it is needed, so even a run over the whole project may have none.
  const absent = DOMAINS.flatMap(({ name, generated }) =>
    generated && !use.domains.includes(name) ? [generated] : [],
  );
  const listed = (waivers?.entries ?? []).flatMap((waiver, index) => {
    if (hasExpired(waiver)) return [notice(waiver, "expired-waiver", `expired on ${waiver.expires}`)];
    const uses = used.get(index);
    if (uses) return spanning(waiver, uses, "message: <text>");
    const inScope =
      isChecked(baseOf(root, waiver.path ?? ".")) && !absent.some((generated) => isMeantFor(generated, waiver));
    return inScope || tried.has(index) ? unused(waiver, allPolicies) : [];
  });

  const failing = new Set(
    results.filter(({ findings }) => findings.some(({ level }) => level === "failure")).map(({ file }) => file),
  );
  const inline = [...groupBy(use.inline, (waiver) => withPlace("", waiver)).values()].flatMap((uses) => {
    const waiver = uses[0] as InlineUse;
    if (uses.some(({ definitions }) => definitions)) return spanning(waiver, uses, 'message="<text>"');
    return unused(waiver, allPolicies || failing.has(waiver.file));
  });
  return [...listed, ...inline];
}

/** Definitions without an id of their own share one, so a waiver that was written for one of them covers the others too. */
function spanning(waiver: Named, uses: readonly Pick<InlineUse, "definitions">[], selector: string): Notice[] {
  const definitions = [...new Set(uses.flatMap((each) => each.definitions ?? []))].sort(compareStrings);
  if (definitions.length < 2) return [];
  const state = `covers ${definitions.length} rule definitions (${definitions.join(", ")}); narrow it with ${selector}`;
  return [notice(waiver, "broad-waiver", state)];
}

function isMeantFor(generated: GeneratedDocuments, { resource = "", path = "" }: ListedWaiver): boolean {
  return generated.isResourcePattern(resource) || generated.isSourceFile(path);
}

function notice({ rule, resource, path, file, line }: Named, code: string, state: string): Notice {
  const message = `the waiver of ${rule}${resource ? ` on ${resource}` : ""}${path ? ` in ${path}` : ""} ${state}`;
  return { code, message, file, line, rule };
}
