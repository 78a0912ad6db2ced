/** System fonts only, since the page loads nothing. Each status sets `--tone` for whatever carries its class. */
export const style = `
:root {
  color-scheme: light dark;
  --page: #f5f6f8; --panel: #fff; --text: #1a2130; --muted: #566074; --line: #dfe3ea; --link: #1d55c4;
  --failure: #c2273a; --warning: #935a00; --dryrun: #1d55c4; --exception: #566074; --passed: #137445; --amber: #e9a21b;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --page: #10141b; --panel: #191f2a; --text: #e6eaf1; --muted: #9ea9bc; --line: #2d3646; --link: #8ab4ff;
    --failure: #ff8591; --warning: #f0b852; --dryrun: #8ab4ff; --exception: #9ea9bc; --passed: #58cf94; --amber: #f0b852;
  }
}
.unchecked { --tone: var(--warning) }
.failure, header.incomplete, .errors { --tone: var(--failure); --fill: var(--failure) }
.warning { --tone: var(--warning); --fill: var(--amber) }
.dryrun { --tone: var(--dryrun); --fill: var(--dryrun) }
.exception, .skipped, .idle, .incomplete { --tone: var(--exception); --fill: var(--exception) }
.passed { --tone: var(--passed); --fill: var(--passed) }

* { box-sizing: border-box }
[hidden] { display: none !important }
body { max-width: 78rem; margin: 0 auto; padding: 1.75rem 1.5rem; background: var(--page); color: var(--text);
  font: 0.9375rem/1.5 system-ui, -apple-system, "Segoe UI", Roboto, sans-serif; font-variant-numeric: tabular-nums }
h1, h2, h3, p, ul, figure, pre { margin: 0; padding: 0 }
ul { list-style: none }
h2 { margin: 1.75rem 0 0.75rem; font-size: 1.125rem }
a { color: var(--link) }
code, pre { font: 0.8125rem/1.5 ui-monospace, SFMono-Regular, Menlo, Consolas, monospace }
code, pre, small, h3, .message, .about { overflow-wrap: anywhere }
pre, .message, .about { white-space: pre-wrap }
small, summary, footer, .paging, .legend, label { color: var(--muted); font-size: 0.8125rem }
summary { cursor: pointer; margin-top: 0.25rem }
:focus-visible { outline: 2px solid var(--link); outline-offset: 2px }
.spoken { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%) }
.panel, header, figure, .card { background: var(--panel); border: 1px solid var(--line); border-radius: 10px }
footer { margin-top: 2rem; text-align: center }

header { display: flex; flex-wrap: wrap; align-items: center; justify-content: space-between; gap: 1rem;
  padding: 1.25rem 1.75rem; border-top: 4px solid var(--fill) }
.product { color: var(--muted); font-size: 0.75rem; font-weight: 600; letter-spacing: 0.08em; text-transform: uppercase }
h1 { color: var(--tone); font-size: 2rem; line-height: 1.25; letter-spacing: -0.02em }
.facts { display: flex; flex-wrap: wrap; gap: 0.5rem; margin-top: 0.75rem }
.facts li { padding: 0.125rem 0.75rem; border: 1px solid var(--line); border-radius: 1rem; background: var(--page) }
.ring { width: 7.5rem; fill: var(--muted); font-size: 10px; text-anchor: middle }
.ring circle { fill: none; stroke: var(--line); stroke-width: 10 }
.ring .arc { stroke: var(--passed) }
.ring .share { fill: var(--text); font-size: 26px; font-weight: 700 }
.errors h2, .unchecked h2 { color: var(--tone) }
.errors ul, .unchecked > ul { border-color: var(--tone) }
.errors li, .unchecked > ul > li { padding: 0.625rem 1rem }
.errors li + li, .unchecked > ul > li + li, .card li, td { border-top: 1px solid var(--line) }

.titled { display: flex; flex-wrap: wrap; align-items: baseline; justify-content: space-between; column-gap: 1rem }
.legend { display: flex; flex-wrap: wrap; gap: 0 1rem; margin-bottom: 0.5rem }
.legend span::before { content: ""; display: inline-block; width: 0.6em; height: 0.6em; margin-right: 0.4em;
  border-radius: 2px; background: var(--fill) }
.charts, .cards { display: grid; gap: 1rem; grid-template-columns: repeat(auto-fit, minmax(min(20rem, 100%), 1fr)) }
figure { min-width: 0; padding: 1rem 1.25rem }
figcaption { font-weight: 600 }
figure li { position: relative; display: grid; grid-template-columns: minmax(0, 1fr) auto; gap: 0.125rem 1rem;
  margin-top: 0.5rem; font-size: 0.8125rem }
.name { overflow: hidden; text-overflow: ellipsis; white-space: nowrap }
.figure { color: var(--muted) }
.bar { grid-column: 1 / -1; width: 100%; height: 7px; border-radius: 4px; background: var(--page) }
.bar rect { fill: var(--fill) }

.cards { grid-template-columns: repeat(auto-fill, minmax(min(20rem, 100%), 1fr)) }
.fold > summary { margin: 0.625rem 0; font-size: 0.875rem }
.brief { display: -webkit-box; -webkit-box-orient: vertical; -webkit-line-clamp: 3; overflow: hidden; font-size: 0.875rem }
.card { display: flex; flex-direction: column; gap: 0.375rem; min-width: 0; padding: 0.875rem 1.125rem; break-inside: avoid }
.card h3 { font-size: 0.9375rem; line-height: 1.35 }
.card li { padding: 0.25rem 0 }
.card li small, td small { display: block }
.tags, .origin { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 0.625rem; color: var(--muted); font-size: 0.8125rem }
.count { margin-left: auto }
.about { color: var(--muted); font-size: 0.8125rem }
.origin { margin-top: auto }
.origin code { font-size: 0.75rem }
.badge { padding: 0.125rem 0.5rem; border-radius: 5px; color: var(--tone); font-size: 0.75rem; font-weight: 700;
  background: color-mix(in srgb, var(--fill) 12%, transparent); text-transform: uppercase; white-space: nowrap }

form { display: flex; flex-wrap: wrap; gap: 0.75rem; margin-bottom: 0.75rem }
form div { display: grid; flex: 1 1 9rem }
form .wide { flex: 3 1 16rem }
input, select, button { min-width: 0; height: 2.25rem; padding: 0 0.625rem; border: 1px solid var(--muted); border-radius: 7px;
  background: var(--panel); color: inherit; font: inherit }
input, select { width: 100% }
button { cursor: pointer }
.scroll { overflow-x: auto }
table { width: 100%; min-width: 48rem; border-collapse: collapse; table-layout: fixed; font-size: 0.875rem }
th, td { padding: 0.5rem 0.875rem; text-align: left; vertical-align: baseline }
th { color: var(--muted); font-size: 0.8125rem }
th:nth-child(1) { width: 7rem } th:nth-child(2) { width: 6rem } th:nth-child(4) { width: 21% } th:nth-child(5) { width: 18% }
.frame { margin-top: 0.375rem; padding: 0.375rem 0.5rem; border-radius: 6px; background: var(--page); font-size: 0.75rem;
  white-space: pre; overflow-x: auto }
.paging { display: flex; align-items: center; justify-content: space-between; margin-top: 0.5rem }
@media screen {
  .paged .later { display: none }
  .paged .scroll { max-height: 85vh }
  th { position: sticky; top: 0; background: var(--panel) }
}
@media print { body { background: none; print-color-adjust: exact } form, .paging { display: none } table { min-width: 0 } }
`;
