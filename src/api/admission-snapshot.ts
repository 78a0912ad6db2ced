import { noticeTexts } from "../model/notice.js";
import { sha256 } from "../sha256.js";
import { type AdmissionPolicies, loadAdmissionPolicies } from "./admission-policies.js";
import { tryOut } from "./admission-sample.js";
import { type PackedOrigin, packOrigin } from "./packed-origin.js";
import type { AdmissionOptions } from "./serve-options.js";

/** The policies as they were read at one moment. Every worker gets the same one, and reads no policy from disk. */
export interface Snapshot extends Omit<AdmissionPolicies, "checkers" | "notices"> {
  origins: PackedOrigin[];
  notices: string[];
  /** A hash of the policies, their data, their settings and the waivers. */
  revision: string;
  dryRun: boolean | undefined;
  /** No policies were named or found, so the packs run. */
  usesDefaultPacks: boolean;
}

export function takeSnapshot(options: AdmissionOptions): Snapshot {
  const { checkers, notices, ...policies } = loadAdmissionPolicies(options);
  const origins = checkers.map(({ origin }) => packOrigin(origin));
  const contents = origins.map(({ options: { env, ...settings }, sources, values }) => {
    const { rego, others, packs, stockBundles } = sources;
    return [settings, rego, others, packs, stockBundles, values];
  });
  return {
    ...policies,
    origins,
    notices: noticeTexts([...notices, ...tryOut(checkers)]),
    revision: sha256(JSON.stringify([contents, policies.waivers])).slice(0, 12),
    dryRun: options.dryRun,
    usesDefaultPacks: notices.some(({ code }) => code === "default-packs"),
  };
}
