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
import type { SourceFolder, SourceLocation } from "../domain.js";
import { type Address, parseAddress } from "./address.js";
import { attributeOffset } from "./attribute.js";
import { jsonOutline, parsedOrNull } from "./json-outline.js";

/** The line on which a block opens, and the text of its file. */
export interface WrittenBlock {
  file: string;
  line: number;
  text: string;
}

interface Block {
  item: Item;
  source: Source;
}

/** A module's blocks by their type and labels, such as `resource aws_s3_bucket logs`. */
type Module = Map<string, Block[]>;

/** The way from the root module to one that it calls. */
interface Route {
  folder: string;
  calls: Block[];
  /** The call that leads out of the user's own files, into those that `terraform init` installed. */
  download?: Block | undefined;
}

/** Leads from a plan's resources to the `.tf` files under a folder. Each module is read once, when first needed. */
export class TerraformSource {
  private readonly modules = new Map<string, Module>();
  private readonly routes = new Map<string, Route | undefined>();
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
  locate(
    plan: Pick<Document, "value">,
    address: string,
    attribute: Path = [],
    planned?: Json,
  ): SourceLocation | undefined {
    const parsed = this.exists ? parseAddress(address) : undefined;
    const route = parsed && this.route(plan.value, parsed.modules);
    const block = route && this.onlyBlock(route.folder, blockName(parsed));
    if (parsed === undefined || route === undefined || block === undefined) return undefined;
    const overridden = this.module(route.folder).has(`override ${blockName(parsed)}`);
    return reachedBy(
      route,
      locationOf(block, overridden ? undefined : attributeOffset(block.item, attribute, planned)),
    );
  }

  /** Like `locate`, for the provider that has this key in the plan's `provider_config`. */
  locateProvider(plan: Pick<Document, "value">, key: string, attribute: Path): SourceLocation | undefined {
    const [route, block] = this.provider(plan.value, key) ?? [];
    return route && block && reachedBy(route, locationOf(block, attributeOffset(block.item, attribute, undefined)));
  }

  /** The blocks of the plan's providers, which are often in a file with no resource. */
  providerBlocks({ value }: Pick<Document, "value">): WrittenBlock[] {
    const providers = valueAt(value, ["configuration", "provider_config"]);
    return Object.keys(isObject(providers) ? providers : {}).flatMap((key) => {
      const block = this.provider(value, key)?.[1];
      return block ? [{ ...locationOf(block), text: block.source.text }] : [];
    });
  }

  private provider(plan: Json, key: string): [Route, Block] | undefined {
    const [name, alias, module] = ["name", "alias", "module_address"].map((field) =>
      valueAt(plan, ["configuration", "provider_config", key, field]),
    );
    const calls = typeof module === "string" ? module.split(".").filter((_, i) => i % 2 === 1) : [];
    const route = this.route(plan, calls);
    const blocks = (route && this.module(route.folder).get(`provider ${name}`)) ?? [];
    const block = blocks.find(({ item }) => item.items.find((each) => each.name === "alias")?.literal === alias);
    return route && block && [route, block];
  }

  /** The module calls that lead to a resource and then its own block, or without `inModules` only the first of them. */
  blocksAround(plan: Pick<Document, "value">, address: string, inModules: boolean): WrittenBlock[] {
    const parsed = parseAddress(address);
    if (parsed === undefined) return [];
    const [outermost] = parsed.modules;
    const route = inModules || outermost === undefined ? this.route(plan.value, parsed.modules) : undefined;
    const blocks = route
      ? [...route.calls, this.onlyBlock(route.folder, blockName(parsed))]
      : [this.onlyBlock(this.folder, `module ${outermost}`)];
    return blocks.flatMap((block) => (block ? [{ ...locationOf(block), text: block.source.text }] : []));
  }

  private route(plan: Json, names: readonly string[]): Route | undefined {
    const key = names.join(".");
    if (!this.routes.has(key)) this.routes.set(key, this.findRoute(plan, names));
    return this.routes.get(key);
  }

  private findRoute(plan: Json, names: readonly string[]): Route | undefined {
    const route: Route = { folder: this.folder, calls: [] };
    let configuration = valueAt(plan, ["configuration", "root_module"]);
    for (const [depth, name] of names.entries()) {
      const call = this.onlyBlock(route.folder, `module ${name}`);
      const written = call?.item.items.find((item) => item.name === "source")?.literal;
      // The plan knows the source that was used, which an override file or a variable may have set.
      const planned = valueAt(configuration, ["module_calls", name, "source"]);
      const source = typeof planned === "string" ? planned : written;
      if (call === undefined || source === undefined) return undefined;
      const isLocal = /^\.\.?[/\\]/.test(source);
      const next = isLocal ? join(route.folder, source) : this.installedFolder(names.slice(0, depth + 1));
      if (next === undefined) return undefined;
      route.folder = next;
      route.calls.push(call);
      if (!isLocal) route.download ??= call;
      configuration = valueAt(configuration, ["module_calls", name, "module"]);
    }
    return route;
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
      const prefix = /(?:^|_)override\.\w+(\.json)?$/.test(name) ? ["override"] : [];
      for (const item of (name.endsWith(".json") ? jsonOutline : outline)(source.text)) {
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
  const files =
    terraformSources.get(plan) ?? new TerraformSource(plan.rendered?.folder ?? source ?? dirname(plan.file), cwd);
  terraformSources.set(plan, files);
  return files;
}

function blockName({ mode, type, name }: Address): string {
  return `${mode} ${type} ${name}`;
}

function terraformFiles(folder: string): string[] {
  try {
    return readdirSync(folder).filter((name) => /^[^.].*\.(?:tf|tofu)(?:\.json)?$/.test(name));
  } catch {
    return [];
  }
}

function installedModules(manifest: string): Json[] {
  const modules = valueAt(parsedOrNull(manifest), ["Modules"]);
  return Array.isArray(modules) ? modules : [];
}

function reachedBy({ calls, download }: Route, written: SourceLocation): SourceLocation {
  const callers = calls.map((call) => locationOf(call));
  return download ? { ...locationOf(download), downloaded: written, callers } : { ...written, callers };
}

function locationOf({ item, source }: Block, offset: number = item.offset): Position & { file: string } {
  return { file: source.file, ...source.positionAt(offset) };
}
