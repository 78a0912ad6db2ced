import type { JsonObject } from "../../model/value.js";
import { FRIENDLY_NAMES } from "./friendly-names.js";

/** A key, or every item. A key in brackets is `exact`: it is never read as part of a longer, dotted key. */
export type Segment = { key: string; exact: boolean } | "*";

/** Refuses what is being read, with the place where it is written. */
export type Refuse = (reason: string) => never;

const SEGMENT = /(?:^|\.)([^.[\]]+)|\.?\[(?:(\d+|\*?)|"([^"]*)"|'([^']*)')\]/gy;
/** policy/yaml-checks unrolls twenty steps, and a friendly name takes up to three. */
const MAX_SEGMENTS = 17;
/** The columns of an Azure row that are never looked for under `properties`. */
const ROW_COLUMNS = /^(id|name|type|kind|location|resourceGroup|subscriptionId|tenantId|tags|managedBy|properties)$/i;
/** Some types have these in `properties`, and others beside it. */
const SHARED_COLUMNS = /^(sku|plan|identity|zones|extendedLocation)$/i;

export function parseField(text: string, refuse: Refuse): Segment[] {
  const matches = [...text.matchAll(SEGMENT)];
  if (text === "" || text.startsWith(".") || matches.map(([whole]) => whole).join("") !== text) {
    refuse(`"${text}" is not a field; write it like tags.owner, rules[*].port, rules[0].port or tags["cost.centre"]`);
  }
  return matches.map(([, plain, index, double, single]): Segment => {
    if (plain === "*" || index === "*" || index === "") return "*";
    return { key: (plain ?? index ?? double ?? single) as string, exact: plain === undefined };
  });
}

/** A field as policy/yaml-checks takes it: for each kind of resource, the routes that may lead to the value. */
export function compileField(label: string, segments: readonly Segment[], refuse: Refuse): JsonObject {
  if (segments.length > MAX_SEGMENTS) refuse(`the field ${label} has more than ${MAX_SEGMENTS} parts`);
  const [first, ...tail] = segments;
  const head = typeof first === "object" ? first.key : "";
  const friendly = Object.hasOwn(FRIENDLY_NAMES, head) ? FRIENDLY_NAMES[head] : undefined;
  const isColumn = ROW_COLUMNS.test(head);
  const raw: Record<string, (readonly Segment[])[]> = {
    azure: isColumn ? [segments] : [segments, [{ key: "properties", exact: true }, ...segments]],
    terraform: [segments],
    kubernetes: [segments],
  };
  const routes = { ...raw };
  for (const [kind, fields] of Object.entries(friendly?.fields ?? {})) {
    const others = fields.includes(head) ? [] : [segments];
    routes[kind] = [...fields.map((field) => [...parseField(field, refuse), ...tail]), ...others];
  }
  const kinds = Object.entries(routes);
  return {
    label,
    direct: Object.fromEntries(kinds.map(([kind, [route = []]]) => [kind, keysOf(route)])),
    routes: Object.fromEntries(kinds.map(([kind, each]) => [kind, each.map(routeOf)])),
    defaults: tail.length === 0 ? { ...friendly?.defaults } : {},
    caseless: tail.length === 0 ? caselessFamilies(head) : [],
    in_properties: /^properties$/i.test(head) || !(isColumn || SHARED_COLUMNS.test(head)),
  };
}

function caselessFamilies(field: string): string[] {
  if (field === "resourceGroup") return ["azure", "terraform"];
  return /^(type|resourceGroup|id|subscriptionId)$/i.test(field) ? ["azure"] : [];
}

/** The route's keys, for a direct lookup. A route with `*` cannot be looked up directly, and gives none. */
function keysOf(route: readonly Segment[]): string[] {
  const keys = route.flatMap((segment) => (segment === "*" ? [] : [segment.key]));
  return keys.length === route.length ? keys : [];
}

function routeOf(segments: readonly Segment[]): JsonObject {
  const steps = stepsOf(segments);
  const star = segments.indexOf("*");
  const [toList, inItem] = star < 0 ? [steps] : [steps.slice(0, star), steps.slice(star + 1)];
  // JavaScript and Rego agree on the lower case of ASCII only.
  const hasShortcut = star !== 0 && star === segments.lastIndexOf("*") && !/[^ -~]/.test(JSON.stringify(steps));
  if (!hasShortcut) return { steps };
  return { steps, shortcut: { leg: legOf(toList), ...(inItem && { item_leg: legOf(inItem) }) } };
}

/** Each level has the keys that a step would look for in the object at its path. */
function legOf(steps: readonly JsonObject[]): JsonObject {
  const keys = steps.map(({ key }) => key as string);
  const levels = steps.map(({ key, rest }, i) => {
    const written = (rest === undefined ? [key] : [key, rest]) as string[];
    return { path: keys.slice(0, i), written, lowered: written.map((each) => each.toLowerCase()) };
  });
  return { keys, levels };
}

function stepsOf(segments: readonly Segment[]): JsonObject[] {
  return segments.map((segment, i): JsonObject => {
    if (segment === "*") return { every: true };
    const rest = segments.slice(i).map((each) => (each === "*" || each.exact ? undefined : each.key));
    return {
      key: segment.key,
      ...(/^\d{1,9}$/.test(segment.key) && { index: Number(segment.key) }),
      ...(rest.length > 1 && !rest.includes(undefined) && { rest: rest.join(".") }),
    };
  });
}
