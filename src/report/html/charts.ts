import { groupBy } from "../../model/collections.js";
import type { Level } from "../../model/finding.js";
import { severities } from "../../model/rule.js";
import { faults, type RuleTally, type Tally } from "../breakdown.js";
import { countPhrases, isSatisfied, levelHeadings } from "../verdict.js";
import { html, type Markup } from "./markup.js";

type Segment = [Level | "passed", number];

const mostBars = 5;

/** The share of rules that passed, as a ring. It rounds down, so that 100% means all. */
export function complianceRing(rules: readonly RuleTally[]): Markup {
  const share = Math.floor((100 * rules.filter(isSatisfied).length) / rules.length);
  return html`<svg class="ring" viewBox="0 0 120 120" role="img" aria-label="${share}% of rules passed">
<circle class="track" cx="60" cy="60" r="52"/>
<circle class="arc" cx="60" cy="60" r="52" pathLength="100" stroke-dasharray="${share} 100" transform="rotate(-90 60 60)"/>
<text class="share" x="60" y="62">${share}%</text><text x="60" y="78">of rules pass</text></svg>`;
}

/** For each severity, how many of its rules passed. */
export function severityChart(rules: readonly RuleTally[]): Markup {
  const bySeverity = groupBy(rules, ({ rule }) => rule.severity);
  const bars = [...severities, undefined].map((severity) => {
    const members = bySeverity.get(severity);
    if (members === undefined) return undefined;
    const passed = members.filter(isSatisfied).length;
    const segments = faults.map(
      (status): Segment => [status, members.filter((member) => member.status === status).length],
    );
    return bar(
      severity ?? "unrated",
      [["passed", passed], ...segments],
      members.length,
      html`${passed} of ${members.length}`,
    );
  });
  return html`<figure><figcaption>Rules passed, by severity</figcaption><ul>${bars}</ul></figure>`;
}

/** The tallies with the most resources at fault, each as a bar split by level. */
export function faultChart(title: string, tallies: readonly Tally[]): Markup | undefined {
  const total = ({ counts }: Tally): number => faults.reduce((sum, level) => sum + counts[level], 0);
  const ranked = tallies.filter((tally) => total(tally) > 0).sort((a, b) => total(b) - total(a));
  if (ranked[0] === undefined) return undefined;
  const longest = total(ranked[0]);
  const bars = ranked.map((tally) => {
    const spoken = countPhrases({ ...tally.counts, exception: 0, skipped: 0 }).join(", ");
    const figure = html`<span aria-hidden="true">${total(tally)}</span><span class="spoken">${spoken}</span>`;
    const segments = faults.map((level): Segment => [level, tally.counts[level]]);
    return bar(tally.name || "(none)", segments, longest, figure);
  });
  const rest = bars.slice(mostBars);
  return html`<figure><figcaption>${title}</figcaption><ul>${bars.slice(0, mostBars)}</ul>
${rest.length > 0 && html`<details><summary>${rest.length} more</summary><ul>${rest}</ul></details>`}</figure>`;
}

export function legend(present: readonly Level[]): Markup {
  const keys = faults.filter((level) => present.includes(level));
  return html`<p class="legend" aria-hidden="true"><span class="passed">Passed</span>
${keys.map((level) => html`<span class="${level}">${levelHeadings[level]}</span>`)}</p>`;
}

function bar(name: string, segments: Segment[], whole: number, figure: Markup): Markup {
  const percent = (count: number): string => `${((100 * count) / whole).toFixed(2)}%`;
  let drawn = 0;
  const rectangles = segments.map(([status, count]) => {
    drawn += count;
    return (
      count > 0 && html`<rect class="${status}" x="${percent(drawn - count)}" width="${percent(count)}" height="100%"/>`
    );
  });
  return html`<li><span class="name" title="${name}">${name}</span><span class="figure">${figure}</span>
<svg class="bar" aria-hidden="true">${rectangles}</svg></li>`;
}
