import type { Command } from "commander";
import { PUSH_OPTIONS, push } from "../api/push.js";
import { UsageError } from "../model/errors.js";
import { type Notice, noticeTexts } from "../model/notice.js";
import { addFlags, flagsAndSettings, flagValues } from "./flags.js";
import { printNotices, STDOUT, write } from "./streams.js";
import { watchTransfer } from "./transfers.js";

export function addPushCommand(program: Command): void {
  const command = program
    .command("push")
    .description("upload policies or a bundle to an OCI registry")
    .argument("<repository>", "such as ghcr.io/acme/policies:v1")
    .argument("[path]", "the same as -p");
  addFlags(command, PUSH_OPTIONS).action(async (repository: string, path: string | undefined) => {
    if (path !== undefined && flagValues(command, PUSH_OPTIONS).policy !== undefined)
      throw new UsageError("name the policies either with -p or after the repository, not both");
    const notices: Notice[] = [];
    const flags = flagsAndSettings(command, PUSH_OPTIONS, notices);
    printNotices(noticeTexts(notices));
    const digest = await push(repository, { ...flags, policy: path ?? flags.policy, env: process.env }, watchTransfer);
    // Scripts read the digest from conftest's line of the same words.
    write(STDOUT, `pushed bundle with digest: ${digest}\n`);
  });
}
