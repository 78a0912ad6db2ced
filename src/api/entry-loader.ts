import { optionsOfEntry, type PolicyEntry } from "./config.js";
import { type Checker, loadChecker } from "./load.js";
import { type CheckOptions, ENTRY_OPTIONS, LOAD_OPTIONS } from "./options.js";

const LOADED_BY = ENTRY_OPTIONS.map(([name]) => name as keyof CheckOptions).filter((name) => name in LOAD_OPTIONS);

/** Loads the policies of a configuration's entries. Entries that load the same thing share one checker. */
export function entryLoader(given: CheckOptions, documentSource?: string): (entry: PolicyEntry) => Checker {
  const checkers = new Map<string, Checker>();
  return (entry) => {
    const options = optionsOfEntry(entry, given);
    const key = JSON.stringify(LOADED_BY.map((name) => options[name]));
    const checker = checkers.get(key) ?? loadChecker(options, documentSource);
    checkers.set(key, checker);
    return checker;
  };
}
