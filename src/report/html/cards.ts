import type { Finding } from "../../check/finding.js";
import { faults, type RuleTally } from "../breakdown.js";
import { webAddress } from "../escape.js";
import { placeText } from "../text.js";
import { groupBy } from "../totals.js";
import { countPhrases } from "../verdict.js";
import { html, type Markup } from "./markup.js";

const labels: Record<RuleTally["status"], string> = {
  failure: "Fail",
  warning: "Warn",
  dryrun: "Dry run",
  exception: "Excepted",
  skipped: "Skipped",
  passed: "Pass",
  incomplete: "Incomplete",
};

const resourcesInView = 4;

export function badge(status: RuleTally["status"]): Markup {
  return html`<span class="badge ${status}">${labels[status]}</span>`;
}

export function ruleCard({ rule, status, counts, findings }: RuleTally): Markup {
  const address = webAddress(rule.helpUrl);
  const atFault = findings.filter(({ level }) => faults.includes(level));
  const items = [...groupBy(atFault, ({ location, resource }) => `${location.file}\n${resource?.name}`).values()].map(
    ([first]) => resourceItem(first as Finding),
  );
  const rest = items.slice(resourcesInView);
  const description = rule.description && html`<p class="about">${rule.description}</p>`;
  return html`<article class="card ${status}">
<p class="tags">${badge(status)}${rule.severity && html`<span class="severity">${rule.severity}</span>`}
<span class="count">${countPhrases(counts).join(", ")}</span></p>
<h3>${rule.title || rule.id}</h3>
${items.length > 0 ? description : description && html`<details><summary>About</summary>${description}</details>`}
${items.length > 0 && html`<ul aria-label="Resources at fault">${items.slice(0, resourcesInView)}</ul>`}
${rest.length > 0 && html`<details><summary>${rest.length} more</summary><ul>${rest}</ul></details>`}
<p class="origin">${rule.title && html`<code>${rule.id}</code>`}${rule.file && html`<code>${placeText(rule)}</code>`}
${address && html`<a href="${address}" rel="noreferrer" aria-label="Help for ${rule.id}">Help</a>`}</p>
</article>`;
}

function resourceItem({ resource, location }: Finding): Markup {
  const place = placeText({ file: location.file, line: location.line });
  return html`<li><code>${resource?.name ?? place}</code>${resource && html` <small>${place}</small>`}</li>`;
}
