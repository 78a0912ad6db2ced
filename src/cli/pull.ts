import type { Command } from "commander";
import { PULL_OPTIONS, pullAddresses, pullConfigured } from "../api/pull.js";
import { UsageError } from "../model/errors.js";
import { terminalText } from "../model/escape.js";
import { type Notice, noticeTexts } from "../model/notice.js";
import { addFlags, flagsAndSettings, flagValues } from "./flags.js";
import { printNotices, STDERR, write } from "./streams.js";
import { watchTransfer } from "./transfers.js";

export function addPullCommand(program: Command): void {
  const command = program
    .command("pull")
    .description("download policies from git, HTTPS or an OCI registry")
    .argument("[addresses...]", "what to download (default: the addresses in policycheck.yaml, into the cache)");
  addFlags(command, PULL_OPTIONS).action((addresses) => pull(addresses, command));
}

async function pull(addresses: string[], command: Command): Promise<void> {
  const { policy, update, config } = flagValues(command, PULL_OPTIONS);
  if (addresses.length === 0 && policy !== undefined) throw new UsageError("-p needs an address to pull into it");
  if (addresses.length > 0 && (update || config))
    throw new UsageError("--update and --config are for the addresses in policycheck.yaml; give no others with them");
  const aboutSettings: Notice[] = [];
  const flags = { ...flagsAndSettings(command, PULL_OPTIONS, aboutSettings), env: process.env };
  printNotices(noticeTexts(aboutSettings));
  const { sources, into, notices } = await watchTransfer((watching) =>
    addresses.length > 0
      ? pullAddresses(addresses, { ...flags, ...watching, folderIsFromFlag: policy !== undefined })
      : pullConfigured({ ...flags, ...watching }),
  );
  printNotices(noticeTexts(notices));
  for (const { shown, revision } of sources) {
    const version = revision.commit ?? revision.digest;
    const place = addresses.length > 0 ? ` into ${into}` : `, as ${into} records`;
    write(STDERR, `${terminalText(`Pulled ${shown}${version ? ` at ${version}` : ""}${place}`)}\n`);
  }
}
