import type * as JsYaml from "js-yaml";
import { isObject, type Json, type JsonObject, setMember } from "../../model/value.js";
import { MAX_ALIAS_CHARACTERS, MAX_ALIAS_VALUES, MAX_NESTING, TOO_DEEP, TOO_MUCH_EXPANSION } from "../limits.js";
import { DUPLICATE_KEY, type Source } from "../source.js";
import { scalarStart, scalarText } from "./events.js";
import type { Offsets } from "./offsets.js";
import { keyText, resolvePlain, resolveTagged, type Scalar } from "./scalar.js";

/** What the aliases of one file may still add. */
export interface AliasBudget {
  values: number;
  characters: number;
}

export interface Reading {
  source: Source;
  /** The document's offset in the source. */
  start: number;
  budget: AliasBudget;
  offsets?: Offsets | undefined;
}

/** A value and the size that it has once its aliases are expanded. */
interface Node {
  value: Json;
  offset: number;
  values: number;
  characters: number;
  height: number;
  /** A scalar's text. */
  written?: string;
  merges?: boolean;
}

export function aliasBudget(): AliasBudget {
  return { values: MAX_ALIAS_VALUES, characters: MAX_ALIAS_CHARACTERS };
}

/** Builds one document's value from its events, with the meaning that Kubernetes gives to tags, keys and merges. */
export function compose(yaml: typeof JsYaml, text: string, events: JsYaml.Event[], reading: Reading): Json {
  const { source, start, budget, offsets } = reading;
  const { EVENT_ID, SCALAR_STYLE } = yaml;
  const anchors = new Map<string, Node | undefined>();
  let next = 1;

  function fail(reason: string, offset: number): never {
    throw source.error(reason, start + offset);
  }

  /** `fallback` is the offset for an empty value, which has none of its own. */
  function readNode(fallback: number): Node {
    const event = events[next++] as Exclude<JsYaml.Event, JsYaml.DocumentEvent | JsYaml.PopEvent>;
    const anchor = event.anchorStart < 0 ? undefined : text.slice(event.anchorStart, event.anchorEnd);
    if (event.type === EVENT_ID.ALIAS) return readAlias(anchor as string, event.anchorStart - 1);
    if (anchor !== undefined) anchors.set(anchor, undefined);
    const node = event.type === EVENT_ID.SCALAR ? readScalar(event, fallback) : readCollection(event);
    if (anchor !== undefined) anchors.set(anchor, anchors.get(anchor) ?? node);
    return node;
  }

  function readAlias(anchor: string, offset: number): Node {
    const node = anchors.get(anchor) ?? fail("invalid YAML: this alias follows no complete anchor of its name", offset);
    budget.values -= node.values;
    budget.characters -= node.characters;
    if (budget.values < 0 || budget.characters < 0) fail(TOO_MUCH_EXPANSION, offset);
    return { ...node, offset, merges: false };
  }

  function readScalar(event: JsYaml.ScalarEvent, fallback: number): Node {
    const written = scalarText(yaml, text, event);
    const plain = event.style === SCALAR_STYLE.PLAIN;
    const offset = event.valueStart < 0 ? fallback : scalarStart(yaml, text, event);
    const tag = event.tagStart < 0 ? undefined : text.slice(event.tagStart, event.tagEnd);
    const value = tag !== undefined ? resolveTagged(tag, written) : plain ? resolvePlain(written) : written;
    if (value === undefined) fail("invalid YAML: the value does not fit its tag", offset);
    const merges = written === "<<" && (tag === undefined ? plain : tag === "!!merge");
    return { value, offset, values: 1, characters: written.length, height: 0, written, merges };
  }

  function readCollection(event: JsYaml.MappingEvent | JsYaml.SequenceEvent): Node {
    const value: Json[] | JsonObject = event.type === EVENT_ID.SEQUENCE ? [] : {};
    const node: Node = { value, offset: event.start, values: 1, characters: 0, height: 1 };
    const writtenKeys = new Set<string>();
    while (events[next]?.type !== EVENT_ID.POP) {
      const key = Array.isArray(value) ? undefined : readNode(node.offset);
      const child = checked(readNode(key?.offset ?? node.offset));
      node.values += child.values;
      node.characters += child.characters + (key?.characters ?? 0);
      node.height = Math.max(node.height, child.height + 1);
      if (Array.isArray(value)) offsets?.set(value, value.length, child.offset);
      if (Array.isArray(value)) value.push(child.value);
      else if (key?.merges) merge(value, child);
      else addMember(value, key as Node, child.value, writtenKeys);
    }
    next++;
    return node.height > MAX_NESTING ? fail(TOO_DEEP, node.offset) : node;
  }

  function checked(node: Node): Node {
    if (typeof node.value !== "number" || Number.isFinite(node.value)) return node;
    return fail("infinity and NaN have no JSON form; put the value in quotes", node.offset);
  }

  function addMember(object: JsonObject, key: Node, value: Json, writtenKeys: Set<string>): void {
    if (typeof key.value === "object") fail("invalid YAML: a key must be a string, number or boolean", key.offset);
    const name = keyText(key.value as NonNullable<Scalar>, key.written ?? "");
    if (writtenKeys.has(name)) source.notice(DUPLICATE_KEY, start + key.offset);
    writtenKeys.add(name);
    setMember(object, name, value);
    offsets?.set(object, name, key.offset);
  }

  /** In Kubernetes a merge overwrites the keys above it, and the first of several merged mappings wins. */
  function merge(object: JsonObject, { value, offset }: Node): void {
    const listed = Array.isArray(value) && text[offset] !== "*";
    for (const merged of listed ? value.toReversed() : [value]) {
      if (!isObject(merged)) fail("invalid YAML: only mappings can be merged with <<", offset);
      for (const [name, member] of Object.entries(merged)) {
        setMember(object, name, member);
        offsets?.set(object, name, offsets.get(merged, name) ?? offset);
      }
    }
  }

  if (events.length === 0) return null;
  const root = checked(readNode(0));
  if (next + 1 < events.length) fail("invalid YAML: expected --- before a further document", text.length - 1);
  if (offsets) offsets.root = root.offset;
  return root.value;
}
