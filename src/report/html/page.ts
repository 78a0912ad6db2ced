import { uncheckedByReason, uncheckedPlace } from "../../model/account.js";
import type { Report } from "../../model/report.js";
import { sha256 } from "../../sha256.js";
import { type RuleTally, tallyByGroup, tallyByRule } from "../breakdown.js";
import type { FormatOptions } from "../options.js";
import { placeText } from "../text.js";
import { allFindings, counted, totalsOf } from "../totals.js";
import { applied, levelsIn, verdictOf } from "../verdict.js";
import { ruleCard } from "./cards.js";
import { complianceRing, faultChart, legend, severityChart } from "./charts.js";
import { findingsTable } from "./findings.js";
import { type Content, html, Markup } from "./markup.js";
import { earlyScript, script } from "./script.js";
import { style } from "./style.js";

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
<main>${errorSection(report)}${uncheckedSection(report)}
${!options.verify && chartSection(report, judged, measurable)}
${ruleSection(rules, options.verify ? "Tests" : "Rules", findings.length > 0)}
${findings.length > 0 && findingsTable(findings)}</main>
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

/** Cards without findings are short, so they get rows of their own. */
function ruleSection(rules: RuleTally[], heading: string, hasTable: boolean): Content {
  if (rules.length === 0) return undefined;
  const grids = [
    rules.filter(({ findings }) => findings.length > 0),
    rules.filter(({ findings }) => findings.length === 0),
  ];
  return html`<section><div class="titled"><h2>${heading}</h2>
${hasTable && html`<a href="#findings-title">Skip to the findings</a>`}</div>
${grids.map((grid) => grid.length > 0 && html`<div class="cards">${grid.map(ruleCard)}</div>`)}</section>`;
}
