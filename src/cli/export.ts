import type { Command } from "commander";
import { addGatekeeperExport } from "./export-gatekeeper.js";
import { addWebhookExport } from "./serve.js";

export function addExportCommand(program: Command): void {
  const parent = program.command("export").description("print manifests that enforce policies in a cluster");
  addGatekeeperExport(parent);
  addWebhookExport(parent);
}
