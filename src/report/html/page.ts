import { uncheckedByReason, uncheckedPlace } from "../../model/account.js";
import { groupBy } from "../../model/collections.js";
import type { Report } from "../../model/report.js";
import { sha256 } from "../../sha256.js";
import { faults, type RuleTally, tallyByGroup, tallyByRule } from "../breakdown.js";
import type { FormatOptions } from "../options.js";
import { placeText } from "../text.js";
import { allFindings, counted, totalsOf } from "../totals.js";
import { applied, levelsIn, verdictOf } from "../verdict.js";
import { labels, ruleCard } from "./cards.js";
import { complianceRing, faultChart, legend, severityChart } from "./charts.js";
import { findingsTable } from "./findings.js";
import { type Content, html, Markup } from "./markup.js";
import { earlyScript, script } from "./script.js";
import { style } from "./style.js";

/** One row of cards, so that the findings start on the first or second screen. */
const cardsInView = 3;

/** One page that loads nothing, and whose content security policy lets only its own style and scripts run. */
export function formatHtml(report: Report, options: FormatOptions): string {
  const rules = tallyByRule(report);
  const { status, title, facts } = verdictOf(report, rules, options);
  const findings = allFindings(report).filter(({ level }) => level !== "exception" || !options.suppressExceptions);
  // A share of rules means something only when all the rules are known and all the inputs were checked.
  const judged = applied(rules);
  const measurable = report.rules.length > 0 && judged.length > 0 && status !== "incomplete";
  const hash = (source: string): string => `'sha256-${sha256(source, "base64")}'`;
  const policy = `default-src 'none'; style-src ${hash(style)}; script-src ${hash(earlyScript)} ${hash(script)}`;
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${new Markup(policy)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · policycheck</title>
<style>${new Markup(style)}</style><script>${new Markup(earlyScript)}</script></head>
<body><header class="${status}"><div><p class="product">policycheck report</p><h1>${title}</h1>
<ul class="facts">${facts.map((fact) => html`<li>${fact}</li>`)}</ul></div>${measurable && complianceRing(judged)}</header>
<main>${errorSection(report)}
${faultSection(rules, options.verify ? "Tests that did not pass" : "Rules that did not pass")}
${findings.length > 0 && findingsTable(findings, options)}
${uncheckedSection(report)}
${!options.verify && chartSection(report, judged, measurable)}
${otherSection(rules, report.off ?? [], options.verify ? "test" : "rule")}</main>
<footer>policycheck ${options.version}</footer>
${findings.length > 0 && html`<script>${new Markup(script)}</script>`}</body></html>
`.source;
}

function errorSection({ errors }: Report): Content {
  if (errors.length === 0) return undefined;
  const items = errors.map(
    (error) => html`<li><code>${placeText(error)}</code><p class="message">${error.message}</p></li>`,
  );
  return html`<section class="errors"><h2>Could not check</h2><ul class="panel">${items}</ul></section>`;
}

function uncheckedSection({ unchecked }: Report): Content {
  if (!unchecked?.length) return undefined;
  const groups = uncheckedByReason(unchecked).map(({ reason, next, items }) => {
    const places = items.map((item) => html`<li><code>${uncheckedPlace(item)}</code></li>`);
    return html`<li><p class="message"><b>${reason}</b>; ${next}</p>
<details${places.length <= 5 && html` open`}><summary>${counted(places.length, "place")}</summary><ul>${places}</ul></details></li>`;
  });
  return html`<section class="unchecked"><h2>Not checked</h2><ul class="panel">${groups}</ul></section>`;
}

function chartSection(report: Report, rules: RuleTally[], measurable: boolean): Content {
  const groups = tallyByGroup(report);
  const charts = [
    measurable ? severityChart(rules) : undefined,
    faultChart("Findings, by rule", rules),
    groups.some(({ name }) => name !== "") ? faultChart("Findings, by namespace or module", groups) : undefined,
  ];
  if (charts.every((chart) => chart === undefined)) return undefined;
  return html`<section><div class="titled"><h2>Compliance</h2>${legend(levelsIn(totalsOf(report)))}</div>
<div class="charts">${charts}</div></section>`;
}

function faultSection(rules: RuleTally[], heading: string): Content {
  const broken = rules.filter(isAtFault);
  if (broken.length === 0) return undefined;
  const rest = broken.slice(cardsInView);
  return html`<section><h2>${heading}</h2><div class="cards">${broken.slice(0, cardsInView).map(ruleCard)}</div>
${foldedCards(`${rest.length} more`, rest)}</section>`;
}

/** What needs no action is folded, so that it does not push the findings down the page. */
function otherSection(rules: RuleTally[], off: readonly string[], noun: string): Content {
  const others = groupBy(
    rules.filter((rule) => !isAtFault(rule)),
    ({ status }) => status,
  );
  if (others.size + off.length === 0) return undefined;
  const folds = [...others].map(([status, alike]) =>
    foldedCards(`${labels[status]}: ${counted(alike.length, noun)}`, alike),
  );
  const turnedOff = html`<details class="fold" open><summary>Turned off: ${counted(off.length, noun)}</summary>
<ul>${off.map((id) => html`<li><code>${id}</code></li>`)}</ul></details>`;
  return html`<section><h2>Other ${noun}s</h2>${off.length > 0 && turnedOff}${folds}</section>`;
}

function foldedCards(summary: string, rules: RuleTally[]): Content {
  if (rules.length === 0) return undefined;
  return html`<details class="fold"><summary>${summary}</summary><div class="cards">${rules.map(ruleCard)}</div></details>`;
}

function isAtFault({ status }: RuleTally): boolean {
  return faults.some((level) => level === status);
}
