import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { type Item, outline } from "../../input/hcl/outline.js";
import { isObject, type Json, valueAt } from "../../model/value.js";
import { isFolder, type Repository, textOrNothing } from "../repository.js";

export const MODULE_FILE = /\.(tf|tofu)(\.json)?$/;
export const VARIABLE_FILE = /\.tfvars(\.json)?$/;

/** Most of a module's text is variables and outputs, and files of only those need no outline. */
const MAY_DECLARE = /(^|\*\/)[ \t]*(resource|module|terraform)\b/m;

/** What a folder declares, as far as a quick look tells. Evaluating it is what finds its faults. */
export interface ModuleOutline {
  /** Each has a type and a name, as in `aws_vpc.main`, and the absolute path of its file. HCL also gives its body. */
  resources: { name: string; path: string; items?: Item[] }[];
  /** The absolute folder of each module call by its name, or undefined for a module that is not local. */
  calls: Map<string, string | undefined>;
  /** It says where its state is kept, as only a root module does. */
  hasBackend: boolean;
}

/** The names of the files that make up a module. As in OpenTofu, a .tofu file takes the place of its .tf twin. */
export function moduleFiles(folder: string): string[] {
  const names = namesIn(folder).filter((name) => MODULE_FILE.test(name) && !name.startsWith("."));
  const twins = new Set(
    names.flatMap((name) => (/\.tofu(\.json)?$/.test(name) ? name.replace(MODULE_FILE, ".tf$2") : [])),
  );
  return names.filter((name) => !twins.has(name) && !isFolder(join(folder, name)));
}

/** The names of the variable files that Terraform loads by itself, in its order. */
export function automaticVariableFiles(folder: string): string[] {
  const names = namesIn(folder);
  return [/^terraform\.tfvars(\.json)?$/, /\.auto\.tfvars(\.json)?$/].flatMap((pattern) =>
    names.filter((name) => pattern.test(name)),
  );
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

export function outlineOf(folder: string, repository: Repository): ModuleOutline {
  const found: ModuleOutline = { resources: [], calls: new Map(), hasBackend: false };
  const addCall = (name: string, source: Json | undefined): void => {
    const isLocal = typeof source === "string" && /^\.\.?([/\\]|$)/.test(source);
    found.calls.set(name, isLocal ? resolve(folder, source.replaceAll("\\", "/")) : found.calls.get(name));
  };
  for (const path of repository.holds(folder) ? moduleFiles(folder).map((name) => join(folder, name)) : []) {
    if (path.endsWith(".json")) {
      const value = repository.parsed(path, "json")?.value;
      for (const [type, named] of membersAt(value, "resource"))
        for (const [name] of membersOf(named)) found.resources.push({ name: `${type}.${name}`, path });
      for (const [name, call] of membersAt(value, "module")) addCall(name, valueAt([call].flat()[0], ["source"]));
      found.hasBackend ||= membersAt(value, "terraform").some(([name]) => isBackend(name));
      continue;
    }
    const text = textOrNothing(path);
    for (const { name, labels = [], items } of MAY_DECLARE.test(text) ? outline(text) : []) {
      if (name === "resource") found.resources.push({ name: labels.join("."), path, items });
      if (name === "module") addCall(labels.join("."), items.find((item) => item.name === "source")?.literal);
      if (name === "terraform") found.hasBackend ||= items.some((item) => isBackend(item.name));
    }
  }
  return found;
}

function isBackend(block: string): boolean {
  return block === "backend" || block === "cloud";
}

function membersAt(value: Json | undefined, key: string): [string, Json][] {
  return membersOf(value).flatMap(([name, member]) => (name === key ? membersOf(member) : []));
}

/** In Terraform's JSON, an array of objects stands for one object, and `//` is a comment. */
function membersOf(value: Json | undefined): [string, Json][] {
  if (Array.isArray(value)) return value.flatMap(membersOf);
  return isObject(value) ? Object.entries(value).filter(([name]) => name !== "//") : [];
}
