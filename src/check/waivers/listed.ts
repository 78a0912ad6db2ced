import { groupBy } from "../../model/collections.js";
import { literalsOfPath, pathMatcher } from "../path-pattern.js";
import { TextIndex } from "../text-index.js";
import { matchesWildcards } from "../wildcards.js";
import { type ListedWaiver, matchesMessage, type WaiverList } from "./waiver.js";

export interface Listed extends ListedWaiver {
  /** Its position in the list. */
  index: number;
}

/** What a waiver is matched against. Paths start from the list's root. */
export interface Target {
  names: readonly string[];
  paths: readonly string[];
  message: string;
}

/** The waivers of a list that apply to one rule. */
export class RuleWaivers {
  readonly #index: TextIndex<Listed>;
  readonly #pathTests = new Map<string, (path: string) => boolean>();
  readonly namesResources: boolean;
  readonly namesPaths: boolean;
  readonly selectsMessages: boolean;

  constructor(
    waivers: readonly Listed[],
    private readonly root: string,
  ) {
    this.namesResources = waivers.some(({ resource }) => resource !== undefined);
    this.namesPaths = waivers.some(({ path }) => path !== undefined);
    this.selectsMessages = waivers.some(({ message }) => message !== undefined);
    this.#index = new TextIndex(waivers, ({ resource = "", path, message = "" }) => [
      ...`${resource}*${message}`.split("*"),
      ...(path === undefined ? [] : literalsOfPath(root, path)),
    ]);
  }

  /** In the order of the list. */
  matching({ names, paths, message }: Target): Listed[] {
    return this.#index
      .candidates([...names, ...paths, this.selectsMessages ? message : ""].join("\n"))
      .filter(
        (waiver) =>
          (waiver.resource === undefined || names.some((name) => matchesWildcards(waiver.resource as string, name))) &&
          matchesMessage(waiver, message) &&
          (waiver.path === undefined || paths.some(this.#pathTest(waiver.path))),
      )
      .sort((a, b) => a.index - b.index);
  }

  #pathTest(pattern: string): (path: string) => boolean {
    const test = this.#pathTests.get(pattern) ?? pathMatcher(this.root, [pattern]);
    this.#pathTests.set(pattern, test);
    return test;
  }
}

export interface IndexedList {
  byRule: Map<string, RuleWaivers>;
  /** The waivers that name one resource, by its name. */
  byResource: Map<string, RuleWaivers>;
}

const indexes = new WeakMap<WaiverList, IndexedList>();

/** A list is indexed once, however many files it is used for. */
export function indexedList(list: WaiverList): IndexedList {
  const known = indexes.get(list);
  if (known) return known;
  const all = list.entries.map((waiver, index) => ({ ...waiver, index }));
  const indexBy = (waivers: Listed[], keyOf: (waiver: Listed) => string): Map<string, RuleWaivers> =>
    new Map([...groupBy(waivers, keyOf)].map(([key, group]) => [key, new RuleWaivers(group, list.root)]));
  const named = all.filter(({ resource }) => resource !== undefined).map(({ message, ...waiver }) => waiver);
  const indexed = {
    byRule: indexBy(all, ({ rule }) => rule),
    byResource: indexBy(named, ({ resource = "" }) => resource),
  };
  indexes.set(list, indexed);
  return indexed;
}
