import type { Command } from "commander";
import { CONFIG_OPTIONS, FILE_OPTIONS, LOAD_OPTIONS, SELECTION_OPTIONS } from "../api/options.js";
import { lazyDependency } from "../assets.js";
import { GATEKEEPER_EXPORT_OPTIONS } from "../export/options.js";
import { PolicyError } from "../model/errors.js";
import { SOURCE_OPTIONS } from "../policy/options.js";
import { addFlags, flagsAndSettings, flagValues } from "./flags.js";
import { printNotices, STDOUT, write } from "./streams.js";

const exporter = lazyDependency<typeof import("../api/export-gatekeeper.js")>("./export-gatekeeper.cjs");

const POLICY_FLAGS = {
  ...SOURCE_OPTIONS,
  ...CONFIG_OPTIONS,
  namespaces: {
    ...SELECTION_OPTIONS.namespaces,
    help: "a package to export; may hold * (default: main, or without it every package)",
  },
  allNamespaces: { ...SELECTION_OPTIONS.allNamespaces, help: "export every package" },
  failOn: { ...LOAD_OPTIONS.failOn, help: "export the rules of a lower severity as warn" },
  // conftest's settings may have this, and then the rules must be refused.
  combine: { ...FILE_OPTIONS.combine, hidden: true },
};

export function addGatekeeperExport(parent: Command): void {
  const command = parent.command("gatekeeper").description("print a ConstraintTemplate and a constraint for each rule");
  addFlags(command, { ...POLICY_FLAGS, ...GATEKEEPER_EXPORT_OPTIONS }).action(() => {
    const { exportGatekeeper, PolicycheckError } = exporter();
    try {
      const policies = flagsAndSettings(command, POLICY_FLAGS);
      const { text, notices } = exportGatekeeper(policies, flagValues(command, GATEKEEPER_EXPORT_OPTIONS));
      printNotices(notices);
      write(STDOUT, text);
    } catch (error) {
      // That bundle has its own copy of the error classes.
      throw error instanceof PolicycheckError ? new PolicyError(error.reason, error) : error;
    }
  });
}
