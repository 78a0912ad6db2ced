import { withRenderedFindings } from "../check/rendered-findings.js";
import { sourceTextOf } from "../check/secrets/frames.js";
import { UsageError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import { optionsIn, validOptions } from "../model/option.js";
import { publishedReport, type Report } from "../model/report.js";
import { formatNames, showsFrames, showsLines, withFormatOptions } from "../report/formats.js";
import type { ProgramContext } from "../sources/source.js";
import { FETCHING_SOURCES, RENDER_OPTIONS } from "../sources/sources.js";
import { assignFetched, assignWork } from "./assign.js";
import { baselineStep } from "./baseline.js";
import { stopIfAborted } from "./batches.js";
import { configOf } from "./config.js";
import { withConftestSettings } from "./conftest-settings.js";
import { CHECK_OPTIONS, type CheckOptions } from "./options.js";
import { repositoryPaths } from "./repository.js";
import { type ActiveSource, checkWork, type Work } from "./run.js";
import type { Watcher } from "./sharing.js";
import { updatePolicies } from "./update.js";

/** Does all that `policycheck test` does, and gives the report. It reads policycheck.yaml and conftest's settings. */
export function check(given: CheckOptions = {}): Promise<Report> {
  return checkWatched(given, (download) => download({ signal: given.signal as AbortSignal | undefined }));
}

/** As `check`, with the download of `update` run through `watch`. */
export async function checkWatched(given: CheckOptions, watch: Watcher): Promise<Report> {
  const { env = process.env } = validOptions(CHECK_OPTIONS, given);
  const notices: Notice[] = [];
  const asked = withConftestSettings(CHECK_OPTIONS, { ...given, env }, { ...given, env }, notices);
  const signal = asked.signal as AbortSignal | undefined;
  signal?.throwIfAborted();
  if (asked.update?.length) notices.push(...(await updatePolicies(given, asked, watch)));
  const config = configOf(asked);
  const options = { ...config?.options, ...optionsIn(CHECK_OPTIONS, asked) };
  const { counting, apply: applyBaseline } = baselineStep(options, config);
  const source = activeSource(options, { env, cwd: options.cwd, signal });
  const { formats = formatNames, paths = ["."] } = options;
  // A baseline knows a finding by its resource.
  const locate = counting !== undefined || source?.needsResources || (options.locate ?? formats.some(showsLines));
  const loading = { ...options, locate };
  const work = source ? assignFetched(source, config, loading) : assignWork(paths, config, loading);
  work.notices.push(...notices, ...reportReminders(work, formats), ...(config?.notices ?? []));
  if (config && options.policy && !given.policy) {
    const message = `conftest's policy setting is used in place of any policies in ${config.file}`;
    work.notices.push({ code: "overridden-configuration", message });
  }

  const { allowUnmatched, cwd, failOnUnchecked, jobs, onProgress, shard, stdin, stdinFilename } = options;
  const { report, sources } = await checkWork(work, {
    ...{ allowUnmatched, cwd, failOnUnchecked, jobs, onProgress, shard, signal, stdin, stdinFilename },
    source: options.source,
    rendering: optionsIn(RENDER_OPTIONS, options),
    waivers: config?.waivers,
    inlineWaivers: options.inlineWaivers !== false && config?.inlineWaivers,
    locate,
    counting,
    frames: formats.some(showsFrames),
  });
  if (signal) await stopIfAborted(signal);
  return withFormatOptions(publishedReport(withRenderedFindings(report, applyBaseline)), {
    sourceText: sourceTextOf(sources),
    paths: repositoryPaths(cwd),
  });
}

/** The source that the options ask for in place of files, if any. */
function activeSource(options: CheckOptions, context: ProgramContext): ActiveSource | undefined {
  const [source, another] = FETCHING_SOURCES.flatMap(({ name, fetcher, needsResources }) => {
    const fetch = fetcher(options, context);
    return fetch ? [{ name, fetch, needsResources }] : [];
  });
  if (source && another) throw new UsageError(`give either --${source.name} or --${another.name}, not both`);
  if (source && options.paths?.length)
    throw new UsageError(`give either --${source.name} or paths to check, not both; policies go after -p`);
  return source;
}

/** A policy never writes files, so one that asks for a report only leads to a reminder. */
function reportReminders({ assignments }: Work, formats: readonly string[]): Notice[] {
  return assignments
    .flatMap(({ checker }) => checker.ruleSets)
    .flatMap(({ wantedReports = [] }) => wantedReports)
    .filter(({ format }) => !formats.includes(format))
    .map(({ format, file }) => ({
      code: "report-wanted",
      message: `to get the ${format} report, add -o ${format}:report.${format}`,
      file,
    }));
}
