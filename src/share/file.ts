import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { basename, posix } from "node:path";
import { fileURLToPath } from "node:url";
import { fileError } from "../input/file-system.js";
import { walkFolder } from "../input/walk.js";
import { PolicyError, UsageError } from "../model/errors.js";
import { sha256 } from "../sha256.js";
import { type Address, percentDecoded, takeParameters } from "./address.js";
import { archiveKindOf, checkArchiveKind, unpack } from "./archive.js";
import { send, statusText } from "./http.js";
import { type Download, type Files, sizeLimit, type Transfer } from "./transfer.js";
import { filesIn, safePath } from "./tree.js";

const PARAMETERS = ["archive", "checksum", "filename"] as const;
const HASH_BY_LENGTH: Readonly<Record<number, string>> = { 32: "md5", 40: "sha1", 64: "sha256", 128: "sha512" };

/** One file or archive from a web server. */
export async function fetchUrl(address: Address, transfer: Transfer): Promise<Download> {
  const written = address.location + takeParameters(address.query, PARAMETERS).rest;
  if (!/^https?:/i.test(written) || !URL.canParse(written)) throw new UsageError("this is not a valid https URL");
  const url = new URL(written);
  if (url.pathname.endsWith("/"))
    throw new UsageError("the URL must name a file or an archive; for a git repository, put git:: before it");
  const login = url.username + url.password && percentDecoded(`${url.username}:${url.password}`);
  const authorization = login && `Basic ${Buffer.from(login).toString("base64")}`;
  [url.username, url.password] = ["", ""];
  return fromFile(percentDecoded(posix.basename(url.pathname)), address, async () => {
    const response = await send(url, { authorization }, transfer);
    if (response.status !== 200) throw new PolicyError(statusText(response));
    if (/^\s*<(!doctype html|html)/i.test(response.body.toString("latin1", 0, 200)))
      throw new PolicyError("this is a web page; use the file's raw URL, or for a repository put git:: before it");
    return response.body;
  });
}

/** A file, archive or folder on this machine. */
export async function fetchPath(address: Address): Promise<Download> {
  const { location, folder } = address;
  if (/^file:(?!\/\/(localhost)?\/)/i.test(location))
    throw new UsageError("a file URL is file:// and an absolute path");
  const path = /^file:/i.test(location) ? fileURLToPath(location) : location;
  const count = sizeLimit();
  const read = (file: string): Buffer => {
    count(statSync(file).size);
    return readFileSync(file);
  };
  try {
    if (!statSync(path).isDirectory()) return await fromFile(basename(path), address, async () => read(path));
  } catch (error) {
    throw fileError(error, path);
  }
  const { files, errors, brokenLinks } = walkFolder(".", { cwd: path });
  if (errors[0]) throw errors[0];
  if (brokenLinks[0]) throw new PolicyError(`the symbolic link ${brokenLinks[0]} leads nowhere`);
  const chosen = filesIn({ files: new Map(files.map((file) => [file.path, file.realPath])), links: new Map() }, folder);
  return { files: new Map([...chosen].map(([name, file]) => [name, read(file)])), bundles: [], revision: {} };
}

async function fromFile(name: string, { query, folder }: Address, read: () => Promise<Buffer>): Promise<Download> {
  const { archive, checksum, filename = name } = takeParameters(query, PARAMETERS).values;
  const kind = /^(false|0)$/i.test(archive ?? "") ? undefined : archive || archiveKindOf(name);
  if (kind) checkArchiveKind(kind);
  else if (folder) throw new UsageError("only an archive has a //folder; for a git repository, put git:: before it");
  const bytes = await read();
  if (checksum !== undefined) verify(bytes, checksum);
  const revision = { digest: `sha256:${sha256(bytes)}` };
  if (!kind) return { files: new Map([[safePath(filename), bytes]]), bundles: [], revision, isOneFile: true };
  const files = filesIn(await unpack(bytes, kind), folder);
  if (folder || !isCompiledBundle(files)) return { files, bundles: [], revision };
  const bundle = safePath(filename).replace(/(\.tar\.gz|\.tgz)?$/, (ending) => ending || ".tar.gz");
  return { files: new Map([[bundle, bytes]]), bundles: [bundle], revision };
}

/** Such a bundle has no policy files to unpack, so it is kept whole. */
function isCompiledBundle(files: Files): boolean {
  const holdsRego = [...files.keys()].some((path) => path.endsWith(".rego"));
  return files.has(".manifest") && !holdsRego && (files.has("policycheck.json") || files.has("policy.wasm"));
}

function verify(bytes: Buffer, checksum: string): void {
  const [, named, expected = ""] = /^(?:(\w+):)?([\da-f]+)$/.exec(checksum.toLowerCase()) ?? [];
  const hash = HASH_BY_LENGTH[expected.length];
  if (!hash || (named ?? hash) !== hash)
    throw new UsageError("the checksum must be md5:, sha1:, sha256: or sha512: and the hash in hexadecimal");
  const actual = createHash(hash).update(bytes).digest("hex");
  if (actual !== expected) throw new PolicyError(`its checksum is ${hash}:${actual}, and not the one in the address`);
}
