import { PolicyError } from "../model/errors.js";
import { shownAddress } from "../policy/addresses.js";
import type { Revision } from "../policy/lock.js";
import { PULL_RECORD } from "../policy/pull-record.js";
import { type Address, parseAddress } from "./address.js";
import { fetchPath, fetchUrl } from "./file.js";
import { fetchGit } from "./git/fetch.js";
import { fetchArtifact } from "./registry/fetch.js";
import { type Download, named, sizeLimit, type Transfer } from "./transfer.js";
import { isInGitFolder } from "./tree.js";

type Fetcher = (address: Address, transfer: Transfer, locked?: Revision) => Promise<Download>;

const FETCHERS: Readonly<Record<Address["kind"], Fetcher>> = {
  file: fetchPath,
  git: fetchGit,
  http: fetchUrl,
  oci: fetchArtifact,
};

const POLICY_OR_DATA = /\.(rego|ya?ml|json|kql)$/i;

export interface Fetched extends Download {
  /** No file of it is a policy, data or a bundle, going by their names. */
  isInert: boolean;
  /** The address as it may be shown. */
  shown: string;
  /** The address without its version, which tells another version of it from another source. */
  source: string;
}

/** Downloads what an address leads to now, or else the revision that is locked. */
export function download(text: string, given: Transfer, locked?: Revision): Promise<Fetched> {
  return named("pull", text, given, async (transfer) => {
    const address = parseAddress(text, transfer.cwd);
    const { kind, location, folder } = address;
    const downloaded = await FETCHERS[kind](address, transfer, locked);
    const files = new Map([...downloaded.files].filter(([path]) => path !== PULL_RECORD && !isInGitFolder(path)));
    if (files.size === 0) throw new PolicyError("it holds no files");
    // The copies that links have become count too.
    const count = sizeLimit();
    for (const bytes of files.values()) count(bytes.length);
    const paths = [...files.keys()];
    const holdsPolicies = paths.some((path) => POLICY_OR_DATA.test(path));
    // A source that has only archives, such as a repository of built bundles, has them for its policies.
    const bundles = holdsPolicies ? downloaded.bundles : paths.filter((path) => /\.(tar\.gz|tgz)$/i.test(path));
    const isInert = !holdsPolicies && bundles.length === 0;
    const versionless = kind === "oci" ? location.replace(/(:[\w.-]+)?(@.*)?$/, "") : location;
    // A URL with a query may lead to another file for each value of it.
    const name = downloaded.isOneFile ? paths.join() : folder;
    return {
      ...downloaded,
      files,
      bundles,
      isInert,
      shown: shownAddress(text),
      source: shownAddress(versionless) + (name && `//${name}`),
    };
  });
}
