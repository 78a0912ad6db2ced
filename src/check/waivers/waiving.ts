import { DOMAINS, domainOf, ownerOf } from "../../domains/domains.js";
import type { Document, InputFile } from "../../model/document.js";
import type { Exemption, Finding, Location } from "../../model/finding.js";
import type { Diagnostics } from "../../model/report.js";
import { located, type PolicyInput, unlocated } from "../locate.js";
import { pathFrom, pathMatcher } from "../path-pattern.js";
import type { Violation } from "../rule-set.js";
import { type InlineOptions, type InlineWaiver, waiversInFile, waiversInSource } from "./inline.js";
import { type CountedFinding, occurrencesOf } from "./occurrences.js";
import { hasExpired, type ListedWaiver, matchesResource, type WaiverList, type WaiverUse } from "./waiver.js";

export interface WaivingOptions extends InlineOptions {
  waivers?: WaiverList | undefined;
  /** `false` leaves lines and resources out of findings, which saves evaluating failing documents twice. */
  locate?: boolean | undefined;
  /** Gives findings their `occurrences`, which a baseline counts. */
  countOccurrences?: boolean | undefined;
}

type Sink = Diagnostics & { waivers: WaiverUse };

/** One of the places that a finding stands for: Rego reports equal messages once. */
interface Site {
  location: Location;
  resource: string | undefined;
}

interface Listed extends ListedWaiver {
  index: number;
  inPath(path: string): boolean;
}

const listsByRule = new WeakMap<WaiverList, Map<string, Listed[]>>();

/** Turns the violations in a group of files into findings, and those that waivers cover into exceptions. */
export class Waiving {
  readonly #listed: Map<string, Listed[]> | undefined;
  /** By rule. */
  readonly #inline = new Map<string, InlineWaiver[]>();
  readonly #used = new Set<InlineWaiver>();
  #readSources = false;

  constructor(
    private readonly files: readonly InputFile[],
    private readonly options: WaivingOptions,
    private readonly sink: Sink,
  ) {
    this.#listed = options.waivers && byRule(options.waivers);
    for (const file of files) this.#keep(waiversInFile(file, options, sink));
  }

  findingOf(violation: Violation, input: PolicyInput): CountedFinding {
    const finding = this.#waived(violation, input);
    if (!this.options.countOccurrences) return finding;
    return { ...finding, occurrences: occurrencesOf(finding, violation, input) };
  }

  #waived(violation: Violation, input: PolicyInput): Finding {
    const { options } = this;
    const shown = (options.locate === false ? unlocated : located)(violation, input, options);
    const { level, rule } = shown;
    this.#keepFromSources(true);
    if (level === "exception" || !(this.#inline.has(rule.id) || this.#listed?.has(rule.id))) return shown;
    const finding = options.locate === false ? located(violation, input, options) : shown;
    const sites = sitesOf(finding, violation, input, options);
    const covers = sites.map((site) => this.#cover(rule.id, site, input));
    const [cover] = covers;
    const open = sites.find((_, i) => covers[i] === undefined);
    if (cover && !open) return { ...shown, level: "exception", exemption: { ...cover, level } };
    if (open && covers.some(Boolean)) {
      const text = `a waiver of ${rule.id} has no effect until it covers ${open.resource ?? "this place"} here too`;
      this.sink.notices.push({
        code: "partial-waiver",
        message: `${text}, since the rule gives both the same message`,
        ...open.location,
        rule: rule.id,
      });
    }
    return shown;
  }

  /** Notes the waivers that were used, and those that could have been. */
  finish(): void {
    this.#keepFromSources(false);
    const { inline, tried, domains } = this.sink.waivers;
    for (const waiver of [...this.#inline.values()].flat()) {
      const { file, line, rule, shared } = waiver;
      const used = this.#used.has(waiver);
      if (used || !shared) inline.push({ file, line, rule, used });
    }
    if (this.#listed === undefined) return;
    for (const { name, generated } of DOMAINS) {
      if (generated && this.files.some(({ documents }) => documents.some(generated.includes))) domains.push(name);
    }
    const named = [...this.#listed.values()].flat().filter(({ resource }) => resource !== undefined);
    for (const file of named.length > 0 ? this.files : []) {
      const names = new Set(file.documents.flatMap(resourceNamesOf));
      for (const { index, resource = "", inPath } of named) {
        if (names.has(resource) && inPath(this.#fromRoot(file.path))) tried.push(index);
      }
    }
  }

  #cover(rule: string, { location, resource }: Site, { document }: PolicyInput): Omit<Exemption, "level"> | undefined {
    const line = location.line ?? 0;
    const inline = (this.#inline.get(rule) ?? []).filter(
      ({ file, first, last }) => file === location.file && first <= line && line <= last,
    );
    const listed = (this.#listed?.get(rule) ?? []).filter(
      (waiver) =>
        (waiver.resource === undefined || (resource !== undefined && matchesResource(waiver.resource, resource))) &&
        (waiver.inPath(this.#fromRoot(location.file)) ||
          (document.format !== "combined" && waiver.inPath(this.#fromRoot(document.file)))) &&
        !hasExpired(waiver),
    );
    for (const waiver of inline) this.#used.add(waiver);
    for (const { index } of listed) this.sink.waivers.used.push(index);
    const waiver = inline[0] ?? listed[0];
    return waiver && { by: inline[0] ? "inline" : "waiver", reason: waiver.reason, expires: waiver.expires };
  }

  #fromRoot(path: string): string {
    return pathFrom(this.options.waivers?.root ?? "", path, this.options.cwd);
  }

  #keepFromSources(hasFindings: boolean): void {
    if (this.#readSources) return;
    this.#readSources = true;
    for (const { documents } of this.files) {
      for (const document of documents) this.#keep(waiversInSource(document, hasFindings, this.options, this.sink));
    }
  }

  #keep(waivers: readonly InlineWaiver[]): void {
    for (const waiver of waivers)
      if (!this.#inline.get(waiver.rule)?.push(waiver)) this.#inline.set(waiver.rule, [waiver]);
  }
}

function byRule(list: WaiverList): Map<string, Listed[]> {
  const known = listsByRule.get(list);
  if (known) return known;
  const rules = new Map<string, Listed[]>();
  for (const [index, waiver] of list.entries.entries()) {
    const inPath = waiver.path === undefined ? (): boolean => true : pathMatcher(list.root, [waiver.path]);
    rules.set(waiver.rule, [...(rules.get(waiver.rule) ?? []), { ...waiver, index, inPath }]);
  }
  listsByRule.set(list, rules);
  return rules;
}

/** The finding's own place, and that of every other way in which the rule came to its message. */
function sitesOf(finding: Finding, violation: Violation, input: PolicyInput, options: WaivingOptions): Site[] {
  const derivations = violation.derivations?.() ?? [];
  const others =
    derivations.length > 1
      ? derivations.map((clues) => located({ ...violation, derivations: () => [clues] }, input, options))
      : [];
  const sites = [finding, ...others].map(({ location, resource }) => ({ location, resource: resource?.name }));
  // A rule set that lists other resources by name gives no lines for them.
  const named = (violation.resource?.others ?? []).map((resource) => ({
    location: { file: input.document.file },
    resource,
  }));
  return [...sites, ...named];
}

function resourceNamesOf(document: Document): string[] {
  return domainOf(document)?.resourceNames?.(document) ?? [ownerOf(document, [])?.name ?? ""];
}
