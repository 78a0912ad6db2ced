import { PolicyError, UsageError } from "../../model/errors.js";
import type { Revision } from "../../policy/lock.js";
import type { Address } from "../address.js";
import { unpack } from "../archive.js";
import { type Download, sizeLimit, type Transfer } from "../transfer.js";
import { filesIn, safePath, type Tree } from "../tree.js";
import { type Descriptor, digestOf, MANIFEST_TYPE, TITLE, transferEach } from "./artifact.js";
import { jsonOf, Registry } from "./client.js";
import { parseReference } from "./reference.js";

const ACCEPTED_TYPES = [
  MANIFEST_TYPE,
  "application/vnd.oci.image.index.v1+json",
  "application/vnd.docker.distribution.manifest.v2+json",
];
/** The distribution specification expects registries to take manifests of this size. */
const MOST_MANIFEST_BYTES = 4 * 1024 * 1024;
/** oras sets this on a layer that is a whole folder. */
const UNPACK = "io.deis.oras.content.unpack";
const DIGEST = /^(sha256:[\da-f]{64}|sha512:[\da-f]{128})$/;

/** As in conftest, each layer that has a title becomes the file of that name. */
export async function fetchArtifact(address: Address, transfer: Transfer, locked?: Revision): Promise<Download> {
  if (address.query) throw new UsageError("a registry's address takes no parameters; end it with :<tag> or @<digest>");
  const reference = parseReference(address.location);
  const registry = new Registry(reference, "pull", transfer);
  const { digest, layers } = await readManifest(registry, reference.digest ?? locked?.digest ?? reference.tag);
  const titled = layers.filter(({ annotations }) => typeof annotations?.[TITLE] === "string");
  if (titled.length === 0) throw new PolicyError("no layer of it is a file with a title; is it a container image?");
  const count = sizeLimit();
  for (const { size } of titled) count(size);
  const contents = await transferEach(titled, (layer) => readBlob(registry, layer), transfer.onProgress);

  const tree: Tree<Buffer> = { files: new Map(), links: new Map() };
  const bundles = new Set<Buffer>();
  const add = (path: string, bytes: Buffer): void => {
    if (tree.files.get(path)?.equals(bytes) === false) throw new PolicyError(`it has two files named ${path}`);
    tree.files.set(path, bytes);
  };
  for (const [i, { annotations = {} }] of titled.entries()) {
    const [title, bytes] = [annotations[TITLE] as string, contents[i] as Buffer];
    if (annotations[UNPACK] === "true") {
      for (const [path, inner] of filesIn(await unpack(bytes, "tar.gz"), "")) {
        count(inner.length);
        add(path, inner);
      }
    } else {
      add(safePath(title), bytes);
      if (/\.(tar\.gz|tgz)$/i.test(title)) bundles.add(bytes);
    }
  }
  const files = filesIn(tree, address.folder);
  return {
    files,
    bundles: [...files].flatMap(([path, bytes]) => (bundles.has(bytes) ? [path] : [])),
    revision: { digest },
  };
}

/** The layers of a manifest, or of all the manifests in an index. */
async function readManifest(
  registry: Registry,
  tagOrDigest: string,
  isInIndex = false,
): Promise<{ digest: string; layers: Descriptor[] }> {
  const request = { headers: { accept: ACCEPTED_TYPES.join(", ") }, mostBytes: MOST_MANIFEST_BYTES };
  const { body, headers } = await registry.expect(`manifests/${tagOrDigest}`, request);
  for (const claimed of [tagOrDigest, `${headers["docker-content-digest"]}`])
    if (DIGEST.test(claimed)) verify(body, claimed);
  const manifest = jsonOf<{ layers?: unknown; manifests?: unknown }>(body);
  const listed = manifest?.layers ?? (isInIndex ? undefined : manifest?.manifests) ?? (manifest && []);
  if (!Array.isArray(listed) || !listed.every(isDescriptor)) throw new PolicyError("its manifest is not valid");
  if (manifest?.layers) return { digest: digestOf(body), layers: listed };
  const inner = await transferEach(listed, ({ digest }) => readManifest(registry, digest, true), undefined);
  return { digest: digestOf(body), layers: inner.flatMap(({ layers }) => layers) };
}

function isDescriptor(value: Partial<Descriptor> | null): value is Descriptor {
  return DIGEST.test(`${value?.digest}`) && Number.isInteger(value?.size) && Number(value?.size) >= 0;
}

async function readBlob(registry: Registry, { digest, size }: Descriptor): Promise<Buffer> {
  const { body } = await registry.expect(`blobs/${digest}`, { mostBytes: size });
  verify(body, digest);
  return body;
}

function verify(bytes: Buffer, digest: string): void {
  if (digestOf(bytes, digest.split(":")[0]) !== digest)
    throw new PolicyError(`what the registry sent does not match the digest ${digest}`);
}
