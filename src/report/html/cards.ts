import { groupBy } from "../../model/collections.js";
import { webAddress } from "../../model/escape.js";
import type { Finding } from "../../model/finding.js";
import { faults, type RuleTally } from "../breakdown.js";
import { placeText, resourceNames, resourceText } from "../text.js";
import { countPhrases } from "../verdict.js";
import { html, type Markup } from "./markup.js";

export const labels: Record<RuleTally["status"], string> = {
  failure: "Fail",
  warning: "Warn",
  dryrun: "Dry run",
  exception: "Excepted",
  skipped: "Skipped",
  idle: "Matched nothing",
  passed: "Pass",
  incomplete: "Incomplete",
};

const resourcesInView = 3;
const mostResources = 100;

export function badge(status: RuleTally["status"]): Markup {
  return html`<span class="badge ${status}">${labels[status]}</span>`;
}

export function ruleCard({ rule, status, counts, findings }: RuleTally): Markup {
  const address = webAddress(rule.helpUrl);
  const faulty = findings.filter(({ level }) => faults.includes(level));
  const items = rule.title ? resourceItems(faulty) : messageItems(faulty);
  const rest = items.slice(resourcesInView, mostResources);
  const beyond = items.length > mostResources && html`<li><small>The table has the others.</small></li>`;
  const description = rule.description && html`<p class="about">${withCode(rule.description)}</p>`;
  return html`<article class="card ${status}">
<p class="tags">${badge(status)}${rule.severity && html`<span class="severity">${rule.severity}</span>`}
<span class="count">${countPhrases(counts).join(", ")}</span></p>
<h3>${rule.title || rule.id}</h3>
${items.length > 0 ? description : description && html`<details><summary>About</summary>${description}</details>`}
${items.length > 0 && html`<ul aria-label="Resources at fault">${items.slice(0, resourcesInView)}</ul>`}
${rest.length > 0 && html`<details><summary>${items.length - resourcesInView} more</summary><ul>${rest}${beyond}</ul></details>`}
${items.length > 0 && rule.remediation && html`<p class="about"><b>Fix:</b> ${withCode(rule.remediation)}</p>`}
<p class="origin">${rule.title && html`<code>${rule.id}</code>`}${rule.file && html`<code>${placeText(rule)}</code>`}
${address && html`<a href="${address}" rel="noreferrer" aria-label="Help for ${rule.id}">Help</a>`}</p>
</article>`;
}

/** METADATA is often written with Markdown's code spans. */
function withCode(text: string): Markup {
  return html`${text.split(/`([^`\n]+)`/).map((part, i) => (i % 2 === 0 ? part : html`<code>${part}</code>`))}`;
}

/** Only its messages say what a rule without a title is about. Each of its definitions shows one before any shows two. */
function messageItems(findings: Finding[]): Markup[] {
  const definitions = [...groupBy(findings, ({ rule }) => placeText(rule)).values()];
  const ranked = definitions.flatMap((own) => own.map((finding, rank) => ({ finding, rank })));
  return ranked
    .sort((a, b) => a.rank - b.rank)
    .map(({ finding }) => {
      const { file, line } = finding.location;
      const place = [resourceText(finding), placeText({ file, line })].filter(Boolean).join(" · ");
      return html`<li><span class="message brief">${finding.message}</span> <small>${place}</small></li>`;
    });
}

/** Each resource once, at its first finding. Where the resource is unknown, the place stands for it. */
function resourceItems(findings: Finding[]): Markup[] {
  const items = new Map<string, Markup>();
  for (const finding of findings) {
    const { file, line } = finding.location;
    const place = placeText({ file, line });
    if (finding.resource === undefined) items.set(place, html`<li><code>${place}</code></li>`);
    resourceNames(finding).forEach((name, i) => {
      const key = `${file}\n${name}`;
      // The line is known for the first resource only.
      if (!items.has(key))
        items.set(key, html`<li><code>${name}</code> ${i === 0 && html`<small>${place}</small>`}</li>`);
    });
  }
  return [...items.values()];
}
