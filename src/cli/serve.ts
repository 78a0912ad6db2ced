import type { Command } from "commander";
import { EXPORT_WEBHOOK_OPTIONS, SERVE_OPTIONS } from "../api/serve-options.js";
import { lazyDependency } from "../assets.js";
import { UsageError } from "../model/errors.js";
import { terminalText } from "../model/escape.js";
import { addFlags, flagValues } from "./flags.js";
import { printNotices, STDERR, STDOUT, write } from "./streams.js";

type Webhook = typeof import("../api/webhook.js");

const webhook = lazyDependency<Webhook>("./webhook.cjs");

export function addServeCommand(program: Command): void {
  const command = program.command("serve").description("run a Kubernetes admission webhook");
  addFlags(command, SERVE_OPTIONS).action(() => withWebhook(({ serve }) => runServer(serve, command)));
}

export function addWebhookExport(parent: Command): void {
  const command = parent.command("webhook").description("print the manifests that run `serve` in a cluster");
  addFlags(command, EXPORT_WEBHOOK_OPTIONS).action(() =>
    withWebhook(({ exportWebhook }) => {
      const { yaml, notices } = exportWebhook({
        ...flagValues(command, EXPORT_WEBHOOK_OPTIONS),
        env: { ...process.env },
      });
      printNotices(notices);
      write(STDOUT, yaml);
    }),
  );
}

/** The bundle has error classes of its own, which this one would take for bugs. */
async function withWebhook(use: (loaded: Webhook) => Promise<void> | void): Promise<void> {
  try {
    await use(webhook());
  } catch (error) {
    throw error instanceof webhook().PolicycheckError ? new UsageError(error.reason, error) : error;
  }
}

function runServer(serve: Webhook["serve"], command: Command): Promise<void> {
  const stopper = new AbortController();
  for (const signal of ["SIGTERM", "SIGINT"]) process.on(signal, () => stopper.abort());
  return serve(
    { ...flagValues(command, SERVE_OPTIONS), env: { ...process.env } },
    {
      signal: stopper.signal,
      logDescriptor: STDOUT,
      say: (level, message) => write(STDERR, `${terminalText(`${level}: ${message}`)}\n`),
    },
  );
}
