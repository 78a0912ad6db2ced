import type { Document } from "../model/document.js";
import type { Resource } from "../model/finding.js";
import { isObject, type Json, type JsonObject, type Path, valueAt } from "../model/value.js";

/** The resource that a part of a document belongs to. */
export interface Owner extends Resource {
  /** Where it starts in the document. */
  root: Path;
  /** For a plan's resource: the path among its attributes, as a .tf file has them. */
  attribute?: Path | undefined;
}

export function ownerOf({ value, format }: Document, path: Path): Owner | undefined {
  if (format === "dockerfile") return Array.isArray(value) ? buildStage(value as JsonObject[], path[0]) : undefined;
  if (!isObject(value)) return undefined;
  if (typeof value.format_version === "string" || "resource_changes" in value) return planResource(value, path);
  if (format === "hcl2") return hclBlock(path);
  return azureResource(value) ?? kubernetesObject(value, path, []);
}

function buildStage(instructions: JsonObject[], index: Path[number] | undefined): Owner | undefined {
  const stage = (typeof index === "number" ? instructions[index] : instructions.at(-1))?.Stage;
  const from = instructions.findIndex(({ Cmd, Stage }) => Cmd === "from" && Stage === stage);
  if (from < 0) return undefined;
  const alias = valueAt(instructions, [from, "Value", 2]);
  return { name: `stage ${typeof alias === "string" ? alias : stage}`, root: [from] };
}

function planResource(plan: JsonObject, path: Path): Owner | undefined {
  let value: Json | undefined = plan;
  // `configuration` leaves the module out of its addresses.
  let module = "";
  for (const [i, step] of path.entries()) {
    value = valueAt(value, [step]);
    if (path[i - 1] === "module_calls") module += `module.${step}.`;
    if (!isObject(value) || typeof value.address !== "string" || typeof value.type !== "string") continue;
    const name = module + value.address;
    const within = path.slice(i + 1);
    const start = within.findIndex((key) => /^(after|before|values|expressions)/.test(String(key)));
    const group = /^(module\.[\w-]+(\[(".*?"|\d+)\])?\.)+/.exec(name)?.[0].slice(0, -1);
    return { name, group, root: path.slice(0, i + 1), attribute: start < 0 ? [] : within.slice(start + 1) };
  }
  return undefined;
}

function hclBlock(path: Path): Owner | undefined {
  const [kind] = path;
  const length = kind === "resource" || kind === "data" ? 3 : 2;
  if (path.length < length || typeof path[length - 1] !== "string") return undefined;
  return { name: path.slice(kind === "resource" ? 1 : 0, length).join("."), root: path.slice(0, length) };
}

function azureResource({ id, name, type, resourceGroup }: JsonObject): Owner | undefined {
  const group = typeof resourceGroup === "string" ? resourceGroup : undefined;
  if (typeof id === "string" && /^\/(subscriptions|providers)\//i.test(id)) return { name: id, group, root: [] };
  // A query need not project the id.
  if (typeof name !== "string" || typeof type !== "string" || !/^microsoft\.[\w.]+\//i.test(type)) return undefined;
  return { name: [group, name].filter(Boolean).join("/"), group, root: [] };
}

function kubernetesObject(object: JsonObject, path: Path, root: Path): Owner | undefined {
  const { kind } = object;
  if (typeof kind !== "string") return undefined;
  const nests = (kind.endsWith("List") && path[0] === "items") || (kind === "AdmissionReview" && path[0] === "request");
  const inner = nests && path.length > 1 ? valueAt(object, path.slice(0, 2)) : undefined;
  const owner = isObject(inner) && kubernetesObject(inner, path.slice(2), [...root, ...path.slice(0, 2)]);
  if (owner) return owner;
  const [namespace, name, generateName] = ["namespace", "name", "generateName"].map((key) => {
    const field = valueAt(object, ["metadata", key]);
    return typeof field === "string" && field !== "" ? field : undefined;
  });
  return { name: [kind, namespace, name ?? generateName].filter(Boolean).join("/"), group: namespace, root };
}
