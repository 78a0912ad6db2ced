import { readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { decodeText } from "../../input/decode.js";
import { borrowBytes } from "../../input/file-system.js";
import { type Item, outline } from "../../input/hcl/outline.js";
import { Source } from "../../input/source.js";
import { withSlashes } from "../../input/walk.js";
import type { Document, Position } from "../../model/document.js";
import { InputError } from "../../model/errors.js";
import { isObject, type Json, type Path, valueAt } from "../../model/value.js";
import type { SourceFolder } from "../domain.js";
import { type Address, parseAddress } from "./address.js";

export interface SourcePosition extends Position {
  /** Starts with the folder as it was given. */
  file: string;
  /** The line on which the resource's block opens. */
  blockLine: number;
  /** The file's text, for code frames and inline waivers. */
  text: string;
}

interface Block {
  item: Item;
  source: Source;
}

/** A module's blocks by their type and labels, such as `resource aws_s3_bucket logs`. */
type Module = Map<string, Block[]>;

/** Leads from a plan's resources to the `.tf` files under a folder. Each module is read once, when first needed. */
export class TerraformSource {
  private readonly modules = new Map<string, Module>();
  private installed: Json[] | undefined;

  constructor(
    private readonly folder: string,
    private readonly cwd: string = "",
  ) {}

  /** Whether the root module has any .tf files. */
  get exists(): boolean {
    return this.module(this.folder).size > 0;
  }

  /**
   * The block of the resource at `address`, or the attribute in it when `attribute` (a path within the resource's
   * values) is written there. Undefined when in doubt.
   */
  locate(plan: Pick<Document, "value">, address: string, attribute: Path = []): SourcePosition | undefined {
    const parsed = this.exists ? parseAddress(address) : undefined;
    const folder = parsed && this.moduleFolder(plan.value, parsed.modules);
    if (parsed === undefined || folder === undefined) return undefined;
    const block = this.onlyBlock(folder, blockName(parsed));
    if (block === undefined) return undefined;
    const { item, source } = block;
    const overridden = this.module(folder).has(`override ${blockName(parsed)}`);
    const position = source.positionAt(overridden ? item.offset : attributeOffset(item, attribute));
    return { file: source.file, ...position, blockLine: source.positionAt(item.offset).line, text: source.text };
  }

  private moduleFolder(plan: Json, names: readonly string[]): string | undefined {
    let folder = this.folder;
    let configuration = valueAt(plan, ["configuration", "root_module"]);
    for (const [depth, name] of names.entries()) {
      const call = this.onlyBlock(folder, `module ${name}`);
      const written = call?.item.items.find((item) => item.name === "source")?.literal;
      // The plan knows the source that was used, which an override file or a variable may have set.
      const planned = valueAt(configuration, ["module_calls", name, "source"]);
      const source = typeof planned === "string" ? planned : written;
      if (call === undefined || source === undefined) return undefined;
      const next = /^\.\.?[/\\]/.test(source) ? join(folder, source) : this.installedFolder(names.slice(0, depth + 1));
      if (next === undefined) return undefined;
      folder = next;
      configuration = valueAt(configuration, ["module_calls", name, "module"]);
    }
    return folder;
  }

  private installedFolder(names: readonly string[]): string | undefined {
    this.installed ??= installedModules(this.read(join(this.folder, ".terraform", "modules", "modules.json")));
    const entry = this.installed.find((module) => valueAt(module, ["Key"]) === names.join("."));
    return isObject(entry) && typeof entry.Dir === "string" ? join(this.folder, entry.Dir) : undefined;
  }

  private onlyBlock(folder: string, name: string): Block | undefined {
    const blocks = this.module(folder).get(name);
    return blocks?.length === 1 ? blocks[0] : undefined;
  }

  private module(folder: string): Module {
    const known = this.modules.get(folder);
    if (known !== undefined) return known;
    const module: Module = new Map();
    for (const name of terraformFiles(resolve(this.cwd, folder))) {
      const source = new Source(withSlashes(join(folder, name)), this.read(join(folder, name)));
      const prefix = /(?:^|_)override\.\w+$/.test(name) ? ["override"] : [];
      for (const item of outline(source.text)) {
        const key = [...prefix, item.name, ...(item.labels ?? [])].join(" ");
        module.set(key, [...(module.get(key) ?? []), { item, source }]);
      }
    }
    this.modules.set(folder, module);
    return module;
  }

  /** A file that cannot be read only costs a position. */
  private read(path: string): string {
    try {
      return decodeText(borrowBytes(resolve(this.cwd, path), path));
    } catch (error) {
      if (error instanceof InputError) return "";
      throw error;
    }
  }
}

const terraformSources = new WeakMap<Document, TerraformSource>();

export function terraformSourceOf(plan: Document, { cwd, source }: SourceFolder): TerraformSource {
  const files = terraformSources.get(plan) ?? new TerraformSource(source ?? dirname(plan.file), cwd);
  terraformSources.set(plan, files);
  return files;
}

function blockName({ mode, type, name }: Address): string {
  return `${mode} ${type} ${name}`;
}

function terraformFiles(folder: string): string[] {
  try {
    return readdirSync(folder).filter((name) => /^[^.].*\.(?:tf|tofu)$/.test(name));
  } catch {
    return [];
  }
}

function installedModules(manifest: string): Json[] {
  try {
    const modules = valueAt(JSON.parse(manifest) as Json, ["Modules"]);
    return Array.isArray(modules) ? modules : [];
  } catch {
    return [];
  }
}

/** Goes as deep as is certain. A plan may list repeated blocks in another order than they are written in. */
function attributeOffset(item: Item, [name, ...path]: Path): number {
  const [only, another] = item.items.filter(
    (child) => (child.name === "dynamic" ? child.labels?.[0] : child.name) === name,
  );
  if (only === undefined || another !== undefined) return item.offset;
  if (only.name === "dynamic") return only.offset;
  return attributeOffset(only, only.labels !== undefined && path[0] === 0 ? path.slice(1) : path);
}
