import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { UsageError } from "../model/errors.js";
import { GIT_HOST_ADDRESS, REGISTRY_ADDRESS } from "../policy/addresses.js";

const KINDS = ["git", "http", "oci", "file"] as const;

/** An address in the form that conftest takes: `[kind::]location[//folder][?query]`. */
export interface Address {
  kind: (typeof KINDS)[number];
  /** A URL without its query, a path, or for a registry `host/name:tag`. */
  location: string;
  /** The part of the source to take, in which `*` stands for any text. It is empty for all of it. */
  folder: string;
  /** As it is written, since a signed URL must reach its server unchanged. */
  query: string;
}

export function parseAddress(text: string, cwd: string | undefined): Address {
  const [, forced, place = "", query = ""] = /^(?:([a-z\d]+)::)?([^?]*)(?:\?(.*))?$/is.exec(text) ?? [];
  const [, source = "", folder = ""] = /^((?:.*?:\/\/)?.*?)(?:\/\/(.*))?$/s.exec(place) ?? [];
  const detected = detect(source, folder, forced, cwd);
  const scheme = (forced ?? detected.scheme).toLowerCase();
  const kind = KINDS.find((each) => each === (scheme === "https" ? "http" : scheme));
  if (kind === undefined) {
    const next = scheme === "ssh" ? "put git:: before it" : "use git, HTTPS or an OCI registry";
    throw new UsageError(`the ${scheme} scheme is not supported; ${next}`);
  }
  const steps = detected.folder.split("/").filter((step) => step !== "" && step !== ".");
  if (steps.includes("..")) throw new UsageError("the folder after // must not hold ..");
  const location = kind === "oci" ? source.replace(/^\w+:\/\//, "") : detected.location;
  return { kind, location, folder: steps.join("/"), query };
}

function detect(
  source: string,
  folder: string,
  forced: string | undefined,
  cwd: string | undefined,
): { scheme: string; location: string; folder: string } {
  const scheme = /^([a-z][a-z\d+.-]+):\/\//i.exec(source)?.[1];
  if (scheme) return { scheme, location: source, folder };
  if (REGISTRY_ADDRESS.test(source) || forced === "oci") return { scheme: "oci", location: source, folder };
  if (GIT_HOST_ADDRESS.test(source)) return { scheme: "git", ...onGitHost(source, folder) };
  const [, login, path] = /^([\w.-]+@[^:/]+):\/?(.+)$/s.exec(source) ?? [];
  if (login && (login.startsWith("git@") || forced === "git"))
    return { scheme: "git", location: `ssh://${login}/${path}`, folder };
  if (/^[^/]*\.amazonaws\.com\//.test(source)) return { scheme: "s3", location: source, folder };
  if (/^[^/]*\.googleapis\.com\//.test(source)) return { scheme: "gcs", location: source, folder };
  if (source === "" || (!forced && !existsSync(resolve(cwd ?? "", source))))
    throw new UsageError("there is no such file or folder; an address starts with oci://, git:: or https://");
  return { scheme: "file", location: resolve(cwd ?? "", source), folder };
}

/** What follows `host/owner/name` is a folder. A project in a GitLab subgroup is ended by `.git` or by `//`. */
function onGitHost(source: string, folder: string): { location: string; folder: string } {
  const steps = source.replace(/\/$/, "").split("/");
  if (steps.length < 3) throw new UsageError(`expected ${steps[0]}/<owner>/<repository>`);
  const marked = steps.findIndex((step) => step.endsWith(".git")) + 1 || (folder ? steps.length : 0);
  const length = steps[0] === "gitlab.com" ? Math.max(3, marked) : 3;
  const repository = steps.slice(0, length).join("/");
  return {
    location: `https://${repository.replace(/(\.git)?$/, ".git")}`,
    folder: [...steps.slice(length), folder].join("/"),
  };
}

/** The values of the named parameters, and the query without them. A `+` is kept, as a tag or a key may hold one. */
export function takeParameters<Name extends string>(
  query: string,
  names: readonly Name[],
): { values: Partial<Record<Name, string>>; rest: string } {
  const values: Partial<Record<Name, string>> = {};
  const rest = query.split("&").filter((parameter) => {
    const name = names.find((each) => parameter.startsWith(`${each}=`));
    if (name) values[name] = percentDecoded(parameter.slice(name.length + 1));
    return !name && parameter !== "";
  });
  return { values, rest: rest.length > 0 ? `?${rest.join("&")}` : "" };
}

export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
