import { compareValues, sortedEntries } from "../model/order.js";
import { renderJson } from "../model/render.js";
import { isObject, RegoMap, type Value } from "../model/value.js";

/** One case of a parameterised test. `test_a[x][y]` gives each case two names. */
export interface Case {
  names: string[];
  passed: boolean;
}

/** A case passes when its member of the test's value is `true`. One that was announced and has no member failed. */
export function casesOf(value: Value | undefined, announced: readonly Value[]): Case[] {
  const cases = new Map<string, Case>();
  const inner = new Set<string>();
  const visit = (member: Value, names: string[]): void => {
    if (!isObject(member) && !(member instanceof RegoMap)) {
      cases.set(JSON.stringify(names), { names, passed: member === true });
      return;
    }
    inner.add(JSON.stringify(names));
    for (const [key, part] of sortedEntries(member)) visit(part, [...names, nameOf(key)]);
  };
  if (value !== undefined) visit(value, []);
  for (const names of announced.map(namesOf)) {
    const key = JSON.stringify(names);
    if (!cases.has(key) && !inner.has(key)) cases.set(key, { names, passed: false });
  }
  return [...cases.values()].sort((a, b) => compareValues(a.names, b.names));
}

export function namesOf(announced: Value): string[] {
  return Array.isArray(announced) ? announced.map(nameOf) : [nameOf(announced)];
}

function nameOf(key: Value): string {
  return typeof key === "string" ? key : renderJson(key);
}
