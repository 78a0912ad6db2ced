import { terminalLine } from "../model/escape.js";
import type { CoveredLines } from "../policy/interpreter.js";

/** A line that ran only in part is in both lists, and counts once on each side, as in `opa test --coverage`. */
export interface FileCoverage {
  file: string;
  covered: number[];
  uncovered: number[];
  percent: number;
}

export interface Coverage {
  files: FileCoverage[];
  /** From 0 to 100. It is 0 when there are no policy lines. */
  percent: number;
}

export interface Measured extends CoveredLines {
  file: string;
}

/** A file that several sets of policies share is covered wherever the tests of any reach it. */
export function coverageOf(measured: readonly Measured[]): Coverage {
  const merged = new Map<string, CoveredLines>();
  for (const { file, covered, uncovered } of measured) {
    const earlier = merged.get(file) ?? { covered, uncovered };
    merged.set(file, {
      covered: [...new Set([...earlier.covered, ...covered])].sort((a, b) => a - b),
      uncovered: uncovered.filter((line) => earlier.uncovered.includes(line)),
    });
  }
  const files = [...merged]
    .filter(([, lines]) => countsOf([lines]).total > 0)
    .map(([file, lines]) => ({ file, ...lines, percent: percentOf([lines]) }));
  return { files, percent: percentOf(files) };
}

function countsOf(files: readonly CoveredLines[]): { covered: number; total: number } {
  const covered = files.reduce((sum, file) => sum + file.covered.length, 0);
  return { covered, total: files.reduce((sum, file) => sum + file.uncovered.length, covered) };
}

function percentOf(files: readonly CoveredLines[]): number {
  const { covered, total } = countsOf(files);
  return total === 0 ? 0 : (100 * covered) / total;
}

/** Rounded down, so that 100.0% means every line. */
export function percentText(percent: number): string {
  return `${(Math.floor(percent * 10 + 1e-9) / 10).toFixed(1)}%`;
}

export function coverageTable({ files, percent }: Coverage): string {
  const lines = (counted: readonly CoveredLines[]): string => Object.values(countsOf(counted)).join("/");
  const rows = [
    ["FILE", "COVERAGE", "LINES", "NOT COVERED"],
    ...files.map((each) => [terminalLine(each.file), percentText(each.percent), lines([each]), ranges(each.uncovered)]),
    ["total", percentText(percent), lines(files), ""],
  ] as [string, string, string, string][];
  const [file, share, count] = [0, 1, 2].map((i) => Math.max(...rows.map((row) => row[i]?.length ?? 0)));
  return rows
    .map((row) => [row[0].padEnd(file ?? 0), row[1].padStart(share ?? 0), row[2].padStart(count ?? 0), row[3]])
    .map((cells) => `${cells.join("  ").trimEnd()}\n`)
    .join("");
}

/** `3-5, 9` */
function ranges(lines: readonly number[]): string {
  const runs: [number, number][] = [];
  for (const line of lines) {
    const last = runs.at(-1);
    if (last?.[1] === line - 1) last[1] = line;
    else runs.push([line, line]);
  }
  return runs.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join(", ");
}

/** A line that ran only in part has two branches, of which one was taken. */
export function lcov({ files }: Coverage): string {
  const records = files.flatMap(({ file, covered, uncovered }) => {
    const hit = new Set(covered);
    const lines = [...new Set([...covered, ...uncovered])].sort((a, b) => a - b);
    const partial = uncovered.filter((line) => hit.has(line));
    return [
      "TN:",
      `SF:${terminalLine(file)}`,
      ...partial.flatMap((line) => [`BRDA:${line},0,0,1`, `BRDA:${line},0,1,0`]),
      ...(partial.length > 0 ? [`BRF:${partial.length * 2}`, `BRH:${partial.length}`] : []),
      ...lines.map((line) => `DA:${line},${Number(hit.has(line))}`),
      `LF:${lines.length}`,
      `LH:${hit.size}`,
      "end_of_record",
    ];
  });
  return records.map((record) => `${record}\n`).join("");
}
