import type { Finding } from "../../model/finding.js";
import { compareStrings } from "../../model/order.js";
import { severities } from "../../model/rule.js";
import { gravestFirst } from "../breakdown.js";
import { type FindingFramer, framersOf } from "../frame.js";
import type { FormatOptions } from "../options.js";
import { exemptionText, placeText, resourceNames } from "../text.js";
import { levels } from "../totals.js";
import { badge } from "./cards.js";
import { html, type Markup } from "./markup.js";
import { pageSize } from "./script.js";

const frameWidth = 66;

/** Every finding is in the page, so that it can be read, searched and printed without its script. */
export function findingsTable(findings: readonly Finding[], options: FormatOptions): Markup {
  const frameOf = framersOf(options);
  const used = (read: (finding: Finding) => string | undefined, order?: readonly string[]): string[] => {
    const values = new Set(findings.map((finding) => read(finding) ?? ""));
    values.delete("");
    return order?.filter((value) => values.has(value)) ?? [...values].sort(compareStrings);
  };
  const filters = [
    filter(
      "level",
      "Result",
      used(({ level }) => level, levels),
    ),
    filter(
      "severity",
      "Severity",
      used(({ rule }) => rule.severity, severities),
    ),
    filter(
      "rule",
      "Rule",
      used(({ rule }) => rule.id),
    ),
    filter(
      "group",
      "Namespace or module",
      used(({ resource }) => resource?.group),
    ),
  ];
  const headings = ["Result", "Severity", "Finding", "Resource", "Rule"];
  return html`<section aria-labelledby="findings-title"><h2 id="findings-title">Findings</h2>
<form id="filters" role="search" hidden><div class="wide"><label for="text">Search</label>
<input id="text" type="search" placeholder="Message, resource or file"></div>${filters}</form>
<div class="panel scroll" tabindex="0" role="group" aria-labelledby="findings-title"><table id="findings">
<thead><tr>${headings.map((heading) => html`<th scope="col">${heading}</th>`)}</tr></thead>
<tbody>${gravestFirst(findings).map((finding, i) => row(finding, i, frameOf))}</tbody></table></div>
<p class="paging"><span id="shown" role="status"></span><button id="more" type="button" hidden>Show more</button></p>
</section>`;
}

function filter(name: string, label: string, values: string[]): Markup | false {
  return (
    values.length > 0 &&
    html`<div><label for="${name}">${label}</label><select id="${name}"><option value="">All</option>
${values.map((value) => html`<option value="${value}">${value}</option>`)}</select></div>`
  );
}

function row(finding: Finding, index: number, frameOf: FindingFramer): Markup {
  const { level, message, rule, resource, location, explanation } = finding;
  const exemption = exemptionText(finding);
  const frame = frameOf(finding, { width: frameWidth, paint: (text) => text, style: "red" });
  const notes = [
    frame.length > 0 && html`<pre class="frame">${frame.join("\n")}</pre>`,
    explanation?.length ? html`<pre>${explanation.join("\n")}</pre>` : undefined,
    exemption && html`<small>${exemption}</small>`,
  ];
  return html`<tr${index >= pageSize && html` class="later"`} data-level="${level}" data-severity="${rule.severity}" data-rule="${rule.id}" data-group="${resource?.group}">
<td>${badge(level)}</td><td>${rule.severity}</td><td class="message">${message}${notes}</td>
<td>${resource && html`<code>${resourceNames(finding).join(", ")}</code> `}<small>${placeText(location)}</small></td><td><code>${rule.id}</code></td></tr>`;
}
