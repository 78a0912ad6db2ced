import { Source, type Span } from "../../input/source.js";
import type { Location } from "../../model/finding.js";
import type { Masker } from "./masker.js";

/** Several times the width of the widest frame, which leaves room for the key before a short secret. */
const FRAME_MARGIN = 1024;

/** The secrets that frames at `places` could show: a frame is one stretch of a line, and of the lines beside it. */
export function spansNear(text: string, places: readonly Location[], masker: Masker): Span[] {
  const source = new Source("", text);
  const margin = FRAME_MARGIN + masker.longestSpan;
  const centres = places.flatMap(({ line, column = 1 }) =>
    (line === undefined ? [] : [Math.max(1, line - 1), line, line + 1]).flatMap((number) => {
      const start = source.offsetOfLine(number);
      return [start, Math.min(start + column, source.offsetOfLine(number + 1))];
    }),
  );
  const excerpts: Span[] = [];
  for (const centre of centres.sort((a, b) => a - b)) {
    const last = excerpts.at(-1);
    if (last && centre - margin <= last[1]) last[1] = centre + margin;
    else excerpts.push([Math.max(0, centre - margin), centre + margin]);
  }
  return excerpts.flatMap(([from, to]) =>
    masker.spansIn(text.slice(from, to)).map(([start, end]): Span => [from + start, from + end]),
  );
}
