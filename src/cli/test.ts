import { type Command, Option } from "commander";
import { checkWork } from "../check/run.js";
import { sourceTextOf } from "../check/secrets/frames.js";
import { assignFetched, assignWork } from "../config/assign.js";
import { COULD_NOT_CHECK, exitCode } from "../model/exit-code.js";
import { publishedReport } from "../model/report.js";
import { showsLines } from "../report/formats.js";
import { type AzureFlags, addAzureFlags, azureFetch } from "./azure-flags.js";
import { applyConftestSettings } from "./conftest-settings.js";
import { addPolicyFlags, commaList, type PolicyFlags, policyOptions } from "./flags.js";
import { addGatekeeperFlags, clusterFetch, type GatekeeperFlags, gatekeeperOptions } from "./gatekeeper-flags.js";
import { addOutputFlags, type OutputFlags, outputsOf, writeReport } from "./output.js";
import { progressLine } from "./progress.js";
import { addScaleFlags, type ScaleFlags } from "./scale-flags.js";
import { noDownloads } from "./unsupported.js";
import { addWaiverFlags, baselineStep, configOf, type WaiverFlags } from "./waiver-flags.js";
import { reportReminders } from "./wanted-reports.js";

interface TestFlags extends PolicyFlags, OutputFlags, WaiverFlags, AzureFlags, GatekeeperFlags, ScaleFlags {
  namespace?: string[];
  allNamespaces?: boolean;
  allowUnmatched?: boolean;
  combine?: boolean;
  failOnWarn?: boolean;
  fail: boolean;
  ignore?: string;
  parser?: string;
  source?: string;
  stdinFilename?: string;
  update?: string[];
}

export function addTestCommand(program: Command): void {
  const command = program
    .command("test")
    .description("check files against policies")
    .argument("[paths...]", "files, folders, globs, or - for standard input (default: .)");
  addPolicyFlags(command)
    .option(
      "-n, --namespace <name>",
      "a package to run; may hold * (default: main, or without it every package)",
      commaList,
    )
    .option("--all-namespaces", "run every package")
    .option("--combine", "give policies all the documents as one input")
    .option("--ignore <regex>", "leave out paths that match")
    .option("--allow-unmatched", "exit 0 when no policy applies to the files, as a commit hook needs")
    .option("--parser <name>", "read every file in this format")
    .option("--source <folder>", "the Terraform root module that a plan was made from (default: the plan's folder)")
    .option("--stdin-filename <name>", "the name to report standard input under")
    .option("--fail-on-warn", "exit 1 for warnings, and 2 for failures")
    .option("--no-fail", "exit 0 despite failures; what cannot be checked still exits 3")
    .option("--suppress-exceptions", "leave exceptions out of the output")
    .option("--trace", "print how each Rego rule was evaluated")
    .addOption(new Option("-u, --update <url>").argParser(commaList).hideHelp())
    .addOption(new Option("--tls").hideHelp());
  addWaiverFlags(command);
  addGatekeeperFlags(command);
  addAzureFlags(command);
  addScaleFlags(command);
  addOutputFlags(command).hook("preAction", applyConftestSettings).action(test);
}

async function test(paths: string[], flags: TestFlags, command: Command): Promise<void> {
  if (flags.update) throw noDownloads("--update");
  const outputs = outputsOf(flags, paths);
  const config = configOf(flags);
  const applyBaseline = baselineStep(flags, config);
  const baseline = flags.baseline ?? flags.writeBaseline;
  const {
    namespace: namespaces,
    allNamespaces,
    allowUnmatched,
    combine,
    ignore,
    parser,
    source,
    stdinFilename,
  } = flags;
  const fetch = clusterFetch(flags, paths) ?? azureFetch(flags, paths);
  const assigning = {
    load: { ...policyOptions(flags), ...gatekeeperOptions(flags), namespaces, allNamespaces, trace: flags.trace },
    ownFiles: baseline === undefined ? [] : [baseline],
    allowUnmatched,
    combine,
    ignore,
    parser,
    stdinFilename,
  };
  const work = fetch
    ? assignFetched(fetch, config, assigning)
    : assignWork(paths.length > 0 ? paths : ["."], config, assigning);
  work.notices.push(...reportReminders(work, outputs));
  work.notices.push(...(config?.notices ?? []));
  if (config && command.getOptionValueSource("policy") === "config")
    work.notices.push({
      code: "overridden-configuration",
      message: `conftest's policy setting is used in place of any policies in ${config.file}`,
    });

  const progress = progressLine();
  const checked = await checkWork(work, {
    allowUnmatched,
    source,
    stdinFilename,
    waivers: config?.waivers,
    inlineWaivers: flags.inlineWaivers && config?.inlineWaivers,
    // A baseline knows a finding by its resource.
    locate: baseline !== undefined || outputs.some(({ format }) => showsLines(format)),
    countOccurrences: baseline !== undefined,
    frames: outputs.some(({ format }) => format === "pretty"),
    jobs: flags.jobs,
    shard: flags.shard,
    onProgress: progress.update,
  }).finally(progress.clear);

  const report = publishedReport(applyBaseline(checked.report));
  const code = exitCode(report, { failOnWarn: flags.failOnWarn });
  writeReport(report, outputs, flags, code === 0, { tracing: flags.trace, sourceText: sourceTextOf(checked.sources) });
  process.exitCode = flags.fail || code === COULD_NOT_CHECK ? code : 0;
}
