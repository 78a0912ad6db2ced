import { PolicyError, UsageError } from "../../model/errors.js";
import { nextUrl } from "../http.js";
import { type Files, named, sizeLimit, type Transfer } from "../transfer.js";
import { BUNDLE_TYPE, type Descriptor, digestOf, MANIFEST_TYPE, TITLE, transferEach } from "./artifact.js";
import { Registry } from "./client.js";
import { parseReference } from "./reference.js";

/** These are the types that conftest gives. */
const CONFIG_TYPE = "application/vnd.unknown.config.v1+json";
const POLICY_TYPE = "application/vnd.cncf.openpolicyagent.policy.layer.v1+rego";
const DATA_TYPE = "application/vnd.cncf.openpolicyagent.data.layer.v1+json";

/** Uploads each file as a layer, and gives the manifest's digest. The same files always give the same digest. */
export function pushFiles(address: string, files: Files, given: Transfer): Promise<string> {
  return named("push", address, given, async (transfer) => {
    const location = address.replace(/^oci:(\/\/|:)/, "");
    const scheme = /^(\w+):(:|\/\/)/.exec(location)?.[1];
    if (scheme) throw new UsageError(`the ${scheme} scheme is not supported; push goes to an OCI registry`);
    const reference = parseReference(location);
    if (reference.digest) throw new UsageError("push takes a tag, not a digest");
    const count = sizeLimit();
    for (const bytes of files.values()) count(bytes.length);

    const registry = new Registry(reference, "pull,push", transfer);
    const config = await pushBlob(registry, Buffer.from("{}"), CONFIG_TYPE);
    const pushLayer = async ([title, bytes]: [string, Buffer]): Promise<Descriptor> => ({
      ...(await pushBlob(registry, bytes, mediaTypeOf(title))),
      annotations: { [TITLE]: title },
    });
    const sorted = [...files].sort(([a], [b]) => (a < b ? -1 : 1));
    const layers = await transferEach(sorted, pushLayer, transfer.onProgress);
    // The tag moves only now, so a push that fails leaves it on the old policies.
    const body = Buffer.from(JSON.stringify({ schemaVersion: 2, mediaType: MANIFEST_TYPE, config, layers }));
    await registry.expect(`manifests/${reference.tag}`, {
      method: "PUT",
      headers: { "content-type": MANIFEST_TYPE },
      body,
    });
    return digestOf(body);
  });
}

function mediaTypeOf(title: string): string {
  if (/\.(tar\.gz|tgz)$/i.test(title)) return BUNDLE_TYPE;
  return /\.rego$/i.test(title) ? POLICY_TYPE : DATA_TYPE;
}

async function pushBlob(registry: Registry, body: Buffer, mediaType: string): Promise<Descriptor> {
  const digest = digestOf(body);
  if ((await registry.send(`blobs/${digest}`, { method: "HEAD" })).status !== 200) {
    const { url, headers } = await registry.expect("blobs/uploads/", { method: "POST" });
    if (!headers.location) throw new PolicyError(`${url.host} names no place to upload to`);
    const target = nextUrl(headers.location, url);
    target.search += `${target.search ? "&" : ""}digest=${digest}`;
    await registry.expect(target, { method: "PUT", headers: { "content-type": "application/octet-stream" }, body });
  }
  return { mediaType, digest, size: body.length };
}
