import type { RuleSet } from "../check/rule-set.js";
import { UsageError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import type { ValuesOf } from "../model/option.js";
import type { RenderContext, Unit } from "../sources/rendering.js";
import { Repository } from "../sources/repository.js";
import { NO_RENDERING, type RENDER_OPTIONS, RENDERING_SOURCES } from "../sources/sources.js";
import type { Assignment, RunOptions, Work } from "./run.js";

export type RenderOptions = ValuesOf<typeof RENDER_OPTIONS>;

/** A unit, and those of an assignment's rule sets that are to see it rendered. The others see its files. */
export interface AssignedUnit {
  unit: Unit;
  ruleSets: readonly RuleSet[];
}

/** Finds the root modules, charts and overlays among the files of each assignment. It renders nothing yet. */
export function withUnits(work: Work, { rendering = {}, cwd, signal, source }: RunOptions): Work {
  const { render } = rendering;
  if (render?.includes(NO_RENDERING) && render.length > 1) throw new UsageError("--render none takes no other name");
  const repository = new Repository(cwd, work.paths ?? [], work.isIgnored);
  const found = new Map(RENDERING_SOURCES.map(({ name }): [string, Unit[]] => [name, []]));
  const assignments = work.assignments.map((assignment): Assignment => {
    const { env = process.env, allowNet = [] } = assignment.checker.origin.options;
    const context: RenderContext = { env, cwd, signal, repository, named: work.named, allowNet, planSource: source };
    let { files } = assignment;
    const units = RENDERING_SOURCES.flatMap(({ name, domain, units: unitsAmong }) => {
      const ruleSets = ruleSetsSeeing(name, domain, assignment, render);
      const own = ruleSets.length > 0 ? unitsAmong(files, rendering, context) : [];
      found.get(name)?.push(...own);
      const taken = new Set(own.flatMap((unit) => unit.files));
      if (taken.size > 0) files = files.filter((file) => !taken.has(file));
      return own.map((unit) => ({ unit, ruleSets }));
    });
    return { ...assignment, units };
  });
  const unused = RENDERING_SOURCES.flatMap(({ name, unusedSettings }) =>
    (unusedSettings?.(found.get(name) ?? [], rendering, repository) ?? []).map(
      (setting): Notice => ({
        code: "unused-setting",
        message: `${setting} has no effect: nothing was rendered with it`,
      }),
    ),
  );
  return { ...work, assignments, notices: [...work.notices, ...unused] };
}

/** A user's own rules expect files as conftest and gator give them, and so does a run that names a parser. */
function ruleSetsSeeing(
  name: string,
  domain: string,
  { checker, parser, source }: Assignment,
  asked: readonly string[] | undefined,
): RuleSet[] {
  if (source || (asked ? !asked.includes(name) : parser)) return [];
  return checker.ruleSets.filter(
    ({ domains, prefersRendered }) => (asked || prefersRendered) && (domains?.includes(domain) ?? true),
  );
}

/** Gives, for a file, the first of all the files that units tie to it. Those must be checked in the same shard. */
export function firstTiedFile(units: readonly AssignedUnit[]): (file: string) => string {
  const earlier = new Map<string, string>();
  const firstOf = (file: string): string => {
    let first = file;
    while (earlier.has(first)) first = earlier.get(first) as string;
    return first;
  };
  for (const { unit } of units) {
    const [first = "", ...others] = [...new Set(filesOfUnit(unit).map(firstOf))].sort();
    for (const other of others) earlier.set(other, first);
  }
  return firstOf;
}

export function filesOfUnit({ files, consults = [] }: Unit): string[] {
  return [...files, ...consults];
}
