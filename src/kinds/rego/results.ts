import type { NamespaceResult, Violation } from "../../check/rule-set.js";
import type { Clue } from "../../engine/clues.js";
import type { Document } from "../../model/document.js";
import { EvaluationError } from "../../model/errors.js";
import { compareValues, sortedEntries } from "../../model/order.js";
import { toPlain } from "../../model/plain.js";
import type { Rule } from "../../model/rule.js";
import { isNumber, isObject, type JsonObject, type Path, RegoMap, RegoSet, type Value } from "../../model/value.js";
import { exceptionQuery } from "./exception-query.js";

/** What one reporting rule gave for one document. */
export interface RuleValues {
  name: string;
  /** How many times the rule is defined. */
  count: number;
  parts: DefinitionValue[];
}

export interface DefinitionValue {
  rule: Rule;
  value: Value | undefined;
  derivations?(member: Value): Clue[][];
  /** The same definition's value for another document. */
  rerun?(document: Document): DefinitionValue;
}

interface Raised {
  member: Value;
  by: DefinitionValue[];
}

/** Turns a package's rule values into findings, and counts the successes as conftest does. */
export function namespaceResultOf(
  namespace: string,
  ruleValues: readonly RuleValues[],
  exception: Value | undefined,
): NamespaceResult {
  const excepted = membersOf(exception).flatMap(membersOf);
  const violations: Violation[] = [];
  let [passedRules, definitions] = [0, 0];
  for (const { name, count, parts } of ruleValues) {
    definitions += count;
    const exceptions = excepted.length > 0 ? exceptionsOf(namespace, name, parts, excepted) : [];
    const found = exceptions.length > 0 ? exceptions : violationsOf(namespace, name, parts);
    if (found.length === 0 && parts.some(({ value }) => value !== undefined)) passedRules++;
    for (const violation of found) violations.push(violation);
  }
  return { namespace, successes: Math.max(passedRules, definitions - violations.length), violations };
}

function exceptionsOf(namespace: string, name: string, parts: DefinitionValue[], excepted: Value[]): Violation[] {
  const { suffix, query: message } = exceptionQuery(namespace, name);
  const { rule } = parts[0] as DefinitionValue;
  return excepted.filter((value) => value === suffix).map(() => ({ level: "exception", message, rule }));
}

function violationsOf(namespace: string, name: string, parts: DefinitionValue[]): Violation[] {
  const raised: Raised[] = [];
  for (const part of parts) {
    const { value, rule } = part;
    if (value !== undefined && !Array.isArray(value) && !(value instanceof RegoSet)) {
      throw new EvaluationError(`${name} is ${typeOf(value)}, not a set of messages, so it cannot report`, rule);
    }
    for (const member of membersOf(value)) raised.push({ member, by: [part] });
  }
  const distinct = parts.length > 1 ? mergeEqual(raised) : raised;
  return distinct.map(({ member, by }) => violationOf(namespace, name, member, by));
}

/** The definitions of one rule add up to one sorted set. Equal messages stay apart only under different ids. */
function mergeEqual(raised: Raised[]): Raised[] {
  const idOf = ({ by }: Raised): string => (by[0] as DefinitionValue).rule.id;
  const compare = (a: Raised, b: Raised): number =>
    compareValues(a.member, b.member) || compareValues(idOf(a), idOf(b));
  const merged: Raised[] = [];
  for (const each of raised.sort(compare)) {
    const last = merged.at(-1);
    if (last && compare(last, each) === 0) last.by.push(...each.by);
    else merged.push(each);
  }
  return merged;
}

function violationOf(namespace: string, name: string, member: Value, by: DefinitionValue[]): Violation {
  const { rule, rerun: canRerun } = by[0] as DefinitionValue;
  const level = name.startsWith("warn") ? "warning" : "failure";
  const query = `data.${namespace}.${name}`;
  const derivations = (): Clue[][] => by.flatMap((part) => part.derivations?.(member) ?? []);
  const rerun = (document: Document): Violation[] =>
    violationsOf(
      namespace,
      name,
      by.map((part) => part.rerun?.(document) ?? part),
    );
  const definitions = by.length > 1 ? by.map((part) => part.rule) : undefined;
  if (typeof member === "string")
    return { level, rule, definitions, rerun: canRerun && rerun, message: member, metadata: { query }, derivations };

  const fields = isObject(member) || member instanceof RegoMap ? (toPlain(member) as JsonObject) : undefined;
  const { msg, _loc, ...metadata } = fields ?? {};
  if (typeof msg !== "string") {
    const held = fields ? 'an object with no "msg" string' : typeOf(member);
    throw new EvaluationError(`${name} holds ${held}; each member must be a string or an object with "msg"`, rule);
  }
  metadata.query = query;
  const location = isObject(_loc) ? { file: textOrNothing(_loc.file), line: lineOrNothing(_loc.line) } : undefined;
  const { path } = metadata;
  const isPath = Array.isArray(path) && path.every((step) => typeof step === "string" || typeof step === "number");
  const place = isPath ? { path: path as Path } : { derivations };
  return { level, rule, definitions, rerun: canRerun && rerun, message: msg, metadata, location, ...place };
}

function membersOf(value: Value | undefined): readonly Value[] {
  if (value instanceof RegoSet) return value.members;
  if (Array.isArray(value)) return value;
  return isObject(value) || value instanceof RegoMap ? sortedEntries(value).map(([, member]) => member) : [];
}

function typeOf(value: Value): string {
  if (value === null) return "null";
  if (isNumber(value)) return "a number";
  if (typeof value !== "object") return `a ${typeof value}`;
  return Array.isArray(value) ? "an array" : value instanceof RegoSet ? "a set" : "an object";
}

function textOrNothing(value: Value | undefined): string | undefined {
  return typeof value === "string" && value !== "" ? value : undefined;
}

function lineOrNothing(value: Value | undefined): number | undefined {
  return typeof value === "number" && Number.isInteger(value) && value > 0 ? value : undefined;
}
