import { DOMAINS, domainOf, ownerOf } from "../../domains/domains.js";
import { groupBy } from "../../model/collections.js";
import { type Document, type InputFile, writtenFiles } from "../../model/document.js";
import type { Diagnostics } from "../../model/report.js";
import { isPackRule } from "../../policy/packs.js";
import { located, type PolicyInput, unlocated } from "../locate.js";
import { pathFrom } from "../path-pattern.js";
import type { RuleSet, Violation } from "../rule-set.js";
import { type AnyWaiver, Coverage } from "./coverage.js";
import { excuse } from "./excuse.js";
import { InlineIndex, type InlineOptions, type InlineWaiver, waiversInFile, waiversInSource } from "./inline.js";
import { type IndexedList, indexedList } from "./listed.js";
import { type CountedFinding, type Counting, occurrencesOf } from "./occurrences.js";
import { RuleViolations } from "./rule-violations.js";
import type { WaiverList, WaiverUse } from "./waiver.js";

export interface WaivingOptions extends InlineOptions {
  waivers?: WaiverList | undefined;
  /** `false` leaves lines and resources out of findings, which saves evaluating failing documents twice. */
  locate?: boolean | undefined;
  /** Gives findings their `occurrences`, which a baseline counts. */
  counting?: Counting | undefined;
}

type Sink = Diagnostics & { waivers: WaiverUse };

/** Turns the violations in a group of files into findings, and those that waivers cover into exceptions. */
export class Waiving {
  readonly #listed: IndexedList | undefined;
  /** By rule. */
  readonly #inline = new Map<string, InlineIndex>();
  /** The waivers that covered something, each with where the rule definitions that it excused are written. */
  readonly #used = new Map<AnyWaiver, Set<string>>();
  #readSources = false;

  constructor(
    private readonly files: readonly InputFile[],
    private readonly ruleSets: readonly RuleSet[],
    private readonly options: WaivingOptions,
    private readonly sink: Sink,
  ) {
    this.#listed = options.waivers && indexedList(options.waivers);
    for (const file of writtenFiles(files)) this.#keep(waiversInFile(file, options, sink));
  }

  /** `violations` are all that one namespace of `ruleSet` found in the input. */
  findingsOf(violations: readonly Violation[], input: PolicyInput, ruleSet: RuleSet): CountedFinding[] {
    if (violations.length === 0) return [];
    const { options } = this;
    const findings = violations.map((each) => (options.locate === false ? unlocated : located)(each, input, options));
    this.#keepFromSources(true);
    if (this.#inline.size === 0 && !this.#listed && !options.counting) return findings;
    const shown = new Map(violations.map((violation, i) => [violation, findings[i] as CountedFinding]));
    const reported = violations.filter(({ level }) => level !== "exception");
    const rules = [...groupBy(reported, ({ rule }) => rule.id)].map(([id, group]) => {
      const rule = new RuleViolations(group, input, ruleSet);
      const [inline, listed] = [this.#inline.get(id), this.#listed?.byRule.get(id)];
      const coverage = (inline || listed) && new Coverage({ input, ruleSets: this.ruleSets, options, inline, listed });
      return { rule, coverage, byInput: group.map((violation) => coverage?.ofInput(violation) ?? []) };
    });
    // The input is traced once for all the rules, before a retest of any of them replaces that trace.
    for (const { rule, coverage, byInput } of rules) {
      if ((coverage || options.counting) && byInput.some((waivers) => waivers.length === 0)) rule.trace();
    }
    for (const { rule, coverage, byInput } of rules) {
      if (coverage) this.#waive(rule, coverage, byInput, shown);
      if (!options.counting) continue;
      const standing = rule.violations.filter((violation) => shown.get(violation)?.level !== "exception");
      for (const [violation, occurrences] of occurrencesOf(standing, rule, options.counting))
        (shown.get(violation) as CountedFinding).occurrences = occurrences;
    }
    return findings;
  }

  #waive(
    rule: RuleViolations,
    coverage: Coverage,
    byInput: AnyWaiver[][],
    shown: Map<Violation, CountedFinding>,
  ): void {
    for (const { violation, waivers, excused, notice } of excuse(rule, coverage, byInput, this.options)) {
      if (notice) this.sink.notices.push(notice);
      for (const waiver of waivers) {
        const definitions = this.#used.get(waiver) ?? new Set();
        this.#used.set(waiver, definitions);
        for (const place of excused && waiver.message === undefined ? definitionPlacesOf(violation) : [])
          definitions.add(place);
      }
      const waiver = waivers.find((each) => !("index" in each)) ?? waivers[0];
      if (!excused || waiver === undefined) continue;
      const { reason, expires } = waiver;
      const exemption = {
        by: "index" in waiver ? "waiver" : "inline",
        reason,
        expires,
        level: violation.level,
      } as const;
      Object.assign(shown.get(violation) as CountedFinding, { level: "exception", exemption });
    }
  }

  /** Notes the waivers that were used, and those that could have been. */
  finish(): void {
    this.#keepFromSources(false);
    const { inline, used, tried, domains } = this.sink.waivers;
    for (const waiver of [...this.#inline.values()].flatMap(({ waivers }) => waivers)) {
      const { file, line, rule, shared } = waiver;
      const definitions = this.#used.get(waiver);
      if (definitions || !shared) inline.push({ file, line, rule, definitions: definitions && [...definitions] });
    }
    if (this.#listed === undefined) return;
    for (const [waiver, definitions] of this.#used) {
      if ("index" in waiver) used.push({ index: waiver.index, definitions: [...definitions] });
    }
    for (const { name, generated } of DOMAINS) {
      if (generated && this.files.some(({ documents }) => documents.some(generated.includes))) domains.push(name);
    }
    const { byResource } = this.#listed;
    for (const file of byResource.size > 0 ? this.files : []) {
      const paths = [pathFrom(this.options.waivers?.root ?? "", file.path, this.options.cwd)];
      for (const name of new Set(file.documents.flatMap(resourceNamesOf))) {
        for (const { index } of byResource.get(name)?.matching({ names: [name], paths, message: "" }) ?? [])
          tried.push(index);
      }
    }
  }

  #keepFromSources(hasFindings: boolean): void {
    if (this.#readSources) return;
    this.#readSources = true;
    for (const { documents } of this.files) {
      for (const document of documents) this.#keep(waiversInSource(document, hasFindings, this.options, this.sink));
    }
  }

  #keep(waivers: readonly InlineWaiver[]): void {
    for (const waiver of waivers) {
      const index = this.#inline.get(waiver.rule) ?? new InlineIndex();
      this.#inline.set(waiver.rule, index);
      index.add(waiver);
    }
  }
}

/** A pack gives several definitions one id only when they are one rule, so theirs are not told apart. */
function definitionPlacesOf({ rule, definitions = [rule] }: Violation): string[] {
  return definitions
    .filter((each) => each.file !== undefined && !isPackRule(each))
    .map(({ file, line }) => `${file}:${line}`);
}

function resourceNamesOf(document: Document): string[] {
  return domainOf(document)?.resourceNames?.(document) ?? [ownerOf(document, [])?.name ?? ""];
}
