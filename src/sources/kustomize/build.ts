import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { lazyDependency } from "../../assets.js";
import { metadataOf } from "../../domains/kubernetes/objects.js";
import { parseInput } from "../../input/read.js";
import { withSlashes } from "../../input/walk.js";
import { isObject, type JsonObject, valueAt } from "../../model/value.js";
import { errorOf, runRenderer } from "../render-program.js";
import type { RenderContext } from "../rendering.js";
import { type DownloadGuard, guardDownloads, isRefusedByGit } from "./downloads.js";
import { inlineYaml, type Remote, remoteOf } from "./kustomization.js";

const os = lazyDependency<typeof import("node:os")>("node:os");

const ORIGIN = "config.kubernetes.io/origin";

export interface BuiltObject {
  value: JsonObject;
  /** The absolute path of its file, or of the kustomization that generates it. Undefined for one that was downloaded. */
  origin: string | undefined;
}

export interface BuildFailure {
  code: string;
  reason: string;
  next: string;
}

/**
 * Builds the overlay in an absolute folder. Kustomize names each object's file only if the top kustomization asks, so
 * the overlay is included from a temporary one and the user's files stay as they are.
 */
export async function buildOverlay(
  folder: string,
  remotes: readonly Remote[],
  context: RenderContext,
): Promise<BuiltObject[] | BuildFailure> {
  const shown = context.repository.shown(folder);
  const real = realpathSync(folder);
  const wrapper = realpathSync(mkdtempSync(join(os().tmpdir(), "policycheck-")));
  let guard: DownloadGuard | undefined;
  try {
    const prefixes = remotes.map(({ prefix }) => prefix).filter((prefix) => /[:/]$/.test(prefix));
    if (remotes.length > 0) guard = await guardDownloads(context.allowNet, prefixes, context.env, wrapper);
    const resources = [withSlashes(relative(wrapper, real))];
    writeFileSync(
      join(wrapper, "kustomization.yaml"),
      JSON.stringify({ resources, buildMetadata: ["originAnnotations"] }),
    );
    // An empty list of protocols stops git from reaching a source that was not seen as remote.
    const env = { ...(guard?.env ?? { ...context.env, GIT_ALLOW_PROTOCOL: "" }), GIT_TERMINAL_PROMPT: "0" };
    let run = await runRenderer("kustomize", ["build", wrapper], shown, { ...context, env });
    if (run.failure?.cause === "missing")
      run = await runRenderer("kubectl", ["kustomize", wrapper], shown, { ...context, env });
    if (run.failure?.cause === "missing")
      return {
        code: "no-kustomize",
        reason: "neither kustomize nor kubectl is on the PATH",
        next: "install one of them",
      };
    if (run.failure && guard?.refused[0]) return refusedHost(guard.refused[0]);
    if (run.failure) return failureOf(errorOf(run).replaceAll(real, shown));
    const { documents } = parseInput(run.stdout, shown, { parser: "yaml", lenient: true });
    // The overlay's own path may have links in it, and the run knows its files by that path.
    const located = (path: string): string => resolve(folder, relative(real, resolve(wrapper, path)));
    return documents.flatMap(({ value, blank }) => (isObject(value) && !blank ? [withoutOrigin(value, located)] : []));
  } finally {
    guard?.close();
    rmSync(wrapper, { recursive: true, force: true });
  }
}

/** A file URL has no host. */
export function refusedHost(host: string): BuildFailure {
  const next = host ? `allow that with --allow-net ${host}` : "name it by a relative path";
  return { code: "remote-base", reason: `the overlay downloads from ${host || "a file URL"}`, next };
}

function withoutOrigin(value: JsonObject, located: (path: string) => string): BuiltObject {
  const { annotations, ...metadata } = metadataOf(value);
  const { [ORIGIN]: annotation, ...kept } = isObject(annotations) ? annotations : ({} as JsonObject);
  const origin = typeof annotation === "string" ? inlineYaml(annotation)?.value : undefined;
  const path = valueAt(origin, ["path"]) ?? valueAt(origin, ["configuredIn"]);
  return {
    value: { ...value, metadata: Object.keys(kept).length > 0 ? { ...metadata, annotations: kept } : metadata },
    origin: typeof path === "string" && !valueAt(origin, ["repo"]) ? located(path) : undefined,
  };
}

/** Kustomize wraps its error once for each kustomization on the way, and the cause comes last. */
function failureOf(error: string): BuildFailure {
  if (/--enable-helm|external plugins disabled|--enable-alpha-plugins|--enable-exec/.test(error)) {
    const next = "build it yourself, and pipe the output into `policycheck test -`";
    return { code: "overlay-needs-plugins", reason: "the overlay needs Helm or a plugin, and those are not run", next };
  }
  if (isRefusedByGit(error)) {
    const address = /git fetch .*?(\S+) \S+': /.exec(error)?.[1] ?? "";
    return refusedHost(remoteOf(address)[0]?.host ?? "");
  }
  const cause = error
    .split(/(?:accumulation of path|accumulating resources from|target for path) '[^']*': /)
    .at(-1) as string;
  const reason = `Kustomize cannot build the overlay (${cause.replace(/^accumulating \w+: /, "").slice(0, 300)})`;
  return { code: "overlay-not-built", reason, next: "correct it, or ignore it" };
}
