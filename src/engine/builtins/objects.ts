import { objectOf } from "../../model/order.js";
import { pointerKey } from "../../model/path.js";
import { isObject, RegoMap, RegoSet, setMember, type Value, type ValueObject } from "../../model/value.js";
import { type Builtin, DEFER } from "./builtin.js";
import { membersOf } from "./operands.js";

type Path = readonly string[];

/** Whether a value is made only of arrays, scalars and objects with string keys. */
function isPlain(value: Value): boolean {
  if (Array.isArray(value) || isObject(value)) return Object.values(value).every(isPlain);
  return !(value instanceof RegoSet || value instanceof RegoMap);
}

function pathOf(path: Value): Path | undefined {
  if (Array.isArray(path)) return path.every((step) => typeof step === "string") ? path : undefined;
  if (typeof path !== "string") return undefined;
  const steps = path === "" ? [] : path.replace(/^\/+/, "").split("/");
  return steps.map(pointerKey);
}

/** Keeps only what the paths name, or only what they do not. */
function select(value: Value, paths: readonly Path[], keepsNamed: boolean): Value {
  if (!Array.isArray(value) && !isObject(value)) return value;
  const restsByKey = new Map<string, Path[]>();
  for (const [key, ...rest] of paths) {
    if (key !== undefined) restsByKey.get(key)?.push(rest) ?? restsByKey.set(key, [rest]);
  }
  const entries = Object.entries(value).flatMap(([key, member]): [string, Value][] => {
    const rests = restsByKey.get(key) ?? [];
    const isNamed = rests.some((rest) => rest.length === 0);
    if (!isNamed && rests.length > 0) return [[key, select(member, rests, keepsNamed)]];
    return isNamed === keepsNamed ? [[key, member]] : [];
  });
  return Array.isArray(value) ? entries.map(([, member]) => member) : objectOf(entries);
}

function byPaths(keepsNamed: boolean): Builtin {
  return ([object, listed]) => {
    const paths = membersOf(listed)?.map(pathOf);
    if (!isObject(object) || !isPlain(object) || !paths?.every((path) => path !== undefined)) return DEFER;
    return select(object, paths, keepsNamed);
  };
}

/** Later values win, but two objects merge. `target` is the result's own, and so is every object in it. */
function mergeInto(target: ValueObject, source: ValueObject): ValueObject | typeof DEFER {
  for (const [key, member] of Object.entries(source)) {
    if (member instanceof RegoMap) return DEFER;
    const earlier = Object.hasOwn(target, key) ? target[key] : undefined;
    const merged = isObject(member) ? mergeInto(isObject(earlier) ? earlier : {}, member) : member;
    if (merged === DEFER) return DEFER;
    setMember(target, key, merged);
  }
  return target;
}

export const objects: Record<string, Builtin> = {
  "json.filter": byPaths(true),
  "json.remove": byPaths(false),
  "object.union_n": ([sources]) => {
    if (!Array.isArray(sources)) return undefined;
    const union = {};
    return sources.every((source) => isObject(source) && mergeInto(union, source) !== DEFER) ? union : DEFER;
  },
};
