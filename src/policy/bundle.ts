import { statSync } from "node:fs";
import { resolve } from "node:path";
import { decodeText } from "../input/decode.js";
import { PolicycheckError, PolicyError } from "../model/errors.js";
import { renderJson } from "../model/render.js";
import type { JsonObject } from "../model/value.js";
import { sha256 } from "../sha256.js";
import type { RegoVersion } from "../toolchain/protocol.js";
import { opaVersion, version } from "../version.js";
import { readArchive, writeArchive } from "./archive.js";
import type { CacheEntry } from "./cache.js";
import { placeData } from "./data.js";
import { parseDataFile } from "./data-file.js";
import { isRego, type PolicyFile, readBytes } from "./files.js";

const FORMAT_VERSION = 1;
const MODULE = "policy.wasm";
/** OPA passes over this file. It holds the sources, which another release of policycheck compiles afresh. */
const CONTENTS = "policycheck.json";

/** The Wasm of a bundle from `opa build -t wasm`. */
export interface StockBundle {
  path: string;
  wasm: Uint8Array<ArrayBuffer>;
}

export interface Bundle {
  files: (PolicyFile & { version?: RegoVersion | undefined })[];
  packs: string[];
  data: JsonObject;
  stock?: StockBundle;
  program?: CacheEntry<unknown> & { key: string };
}

export interface BundleToWrite extends Omit<Bundle, "stock"> {
  entrypoints: string[];
  /** The host functions that the module needs and OPA's SDKs do not have. */
  ownHostFunctions: string[];
}

export function isBundlePath(path: string, cwd: string | undefined): boolean {
  return (
    /\.(tar\.gz|tgz)$/i.test(path) && !statSync(resolve(cwd ?? "", path), { throwIfNoEntry: false })?.isDirectory()
  );
}

export function writeBundle({ files, packs, data, program, entrypoints, ownHostFunctions }: BundleToWrite): Buffer {
  const manifest = {
    revision: "",
    roots: [""],
    wasm: entrypoints.map((entrypoint) => ({ entrypoint, module: `/${MODULE}` })),
    metadata: {
      policycheck: {
        formatVersion: FORMAT_VERSION,
        version,
        opaVersion,
        needsPolicycheckHost: ownHostFunctions.length > 0,
        hostFunctions: ownHostFunctions,
      },
    },
  };
  const compiled = program && { key: program.key, digest: sha256(program.wasm), facts: program.facts };
  return writeArchive({
    "/data.json": renderJson(data),
    ...(program && { [`/${MODULE}`]: program.wasm }),
    [`/${CONTENTS}`]: JSON.stringify({ files, packs, compiled }),
    "/.manifest": JSON.stringify(manifest),
  });
}

export function readBundle(path: string, cwd: string | undefined): Bundle {
  const bytes = readBytes(path, cwd);
  try {
    return bundleOf(readArchive(bytes), path);
  } catch (error) {
    const reason =
      error instanceof PolicycheckError ? error.message : `not a readable bundle (${(error as Error).message})`;
    throw new PolicyError(reason, { file: path });
  }
}

function bundleOf(archive: Map<string, Buffer<ArrayBuffer>>, path: string): Bundle {
  const manifest = JSON.parse(archive.get(".manifest")?.toString() ?? "{}");
  const data = dataOf(archive);
  const format: unknown = manifest.metadata?.policycheck?.formatVersion;
  const wasm = archive.get(manifest.wasm?.[0]?.module?.replace(/^\//, "") ?? MODULE);
  if (format === undefined) {
    if (wasm) return { files: [], packs: [], data, stock: { path, wasm } };
    const files = [...archive]
      .map(([name, text]) => ({ path: name, text: decodeText(text), named: false }))
      .filter(isRego);
    if (files.length === 0) throw new PolicyError(`the bundle holds neither ${MODULE} nor Rego`);
    return { files, packs: [], data };
  }
  if (format !== FORMAT_VERSION)
    throw new PolicyError(`the bundle has format version ${format}; upgrade policycheck to read it`);
  const { files, packs, compiled } = JSON.parse(archive.get(CONTENTS)?.toString() ?? "");
  if (!compiled) return { files, packs, data };
  if (!wasm || sha256(wasm) !== compiled.digest)
    throw new PolicyError(`its ${MODULE} is not the one that it was built with`);
  return { files, packs, data, program: { key: compiled.key, facts: compiled.facts, wasm } };
}

function dataOf(archive: Map<string, Buffer>): JsonObject {
  const data: JsonObject = {};
  for (const [name, bytes] of archive) {
    if (!/(^|\/)data\.(json|ya?ml)$/.test(name)) continue;
    const value = parseDataFile(name, decodeText(bytes), []);
    if (value !== null) placeData(data, name.split("/").slice(0, -1), value, name);
  }
  return data;
}
