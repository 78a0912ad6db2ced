import type { Value } from "../../model/value.js";
import { type Builtin, DEFER } from "./builtin.js";
import { integerValue } from "./decimal.js";
import { isInteger, onStrings } from "./operands.js";

const MILLISECOND = 1_000_000n;
const WEEKDAYS = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
const RFC3339 = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.(\d{1,9}))?(Z|[+-]\d\d:\d\d)$/;
const NANOSECONDS_IN: Readonly<Record<string, number>> = { ns: 1, us: 1e3, ms: 1e6, s: 1e9, m: 6e10, h: 36e11 };

/** A moment as a `Date`, which holds milliseconds, and the nanoseconds past it. */
interface Instant {
  date: Date;
  rest: bigint;
}

/** Takes `ns` and `[ns, "UTC"]`. Other time zones need OPA's copy of the zone database. */
function instantOf(operand: Value | undefined): Instant | undefined {
  const [ns, zone = "UTC", layout] = Array.isArray(operand) ? operand : [operand];
  if ((zone !== "UTC" && zone !== "") || layout !== undefined) return undefined;
  if (!isInteger(ns) && (typeof ns !== "bigint" || BigInt.asIntN(64, ns) !== ns)) return undefined;
  const rest = ((BigInt(ns) % MILLISECOND) + MILLISECOND) % MILLISECOND;
  return { date: new Date(Number((BigInt(ns) - rest) / MILLISECOND)), rest };
}

function int64(integer: bigint): Value | undefined {
  return BigInt.asIntN(64, integer) === integer ? integerValue(integer) : undefined;
}

function onInstant(read: (date: Date) => Value): Builtin {
  return ([operand]) => {
    const instant = instantOf(operand);
    return instant === undefined ? DEFER : read(instant.date);
  };
}

function parseRfc3339(text: string): ReturnType<Builtin> {
  const [, local, fraction = "", offset] = RFC3339.exec(text) ?? [];
  if (local === undefined) return /^\d{4}-\d\d-\d\dT/.test(text) ? DEFER : undefined;
  const milliseconds = Date.parse(local + offset);
  // JavaScript rolls 30 February and hour 24 over, where Go refuses them.
  if (Number.isNaN(milliseconds) || !new Date(`${local}Z`).toISOString().startsWith(local)) return DEFER;
  return int64(BigInt(milliseconds) * MILLISECOND + BigInt(fraction.padEnd(9, "0")));
}

function parseWithLayout(layout: string, text: string): ReturnType<Builtin> {
  if (layout === "RFC3339" || layout === "2006-01-02T15:04:05Z07:00") return parseRfc3339(text);
  if (layout !== "2006-01-02") return DEFER;
  return /^\d{4}-\d\d-\d\d$/.test(text) ? parseRfc3339(`${text}T00:00:00Z`) : undefined;
}

function parseDuration(text: string): ReturnType<Builtin> {
  if (!/^-?(?:\d{1,15}(?:[num]?s|[mh]))+$/.test(text)) return DEFER;
  let total = 0n;
  for (const [, amount = "", unit = ""] of text.matchAll(/(\d+)(\D+)/g)) {
    total += BigInt(amount) * BigInt(NANOSECONDS_IN[unit] as number);
  }
  return int64(text[0] === "-" ? -total : total) ?? DEFER;
}

function addDate([operand, years, months, days]: readonly Value[]): ReturnType<Builtin> {
  const instant = instantOf(operand);
  if (instant === undefined || !isInteger(years) || !isInteger(months) || !isInteger(days)) return DEFER;
  const { date, rest } = instant;
  const moved = date.setUTCFullYear(
    date.getUTCFullYear() + years,
    date.getUTCMonth() + months,
    date.getUTCDate() + days,
  );
  return Number.isNaN(moved) ? DEFER : int64(BigInt(moved) * MILLISECOND + rest);
}

const dateOf = (date: Date): number[] => [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
const clockOf = (date: Date): number[] => [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()];

/** Subtracts field by field. A borrowed month has the length of the earlier date's. */
function diff(operands: readonly Value[]): ReturnType<Builtin> {
  const [a, b] = operands.map((operand) => instantOf(operand)?.date);
  if (a === undefined || b === undefined) return DEFER;
  const [earlier, later] = a <= b ? [a, b] : [b, a];
  const monthLength = new Date(Date.UTC(earlier.getUTCFullYear(), earlier.getUTCMonth() + 1, 0)).getUTCDate();
  const spans = [0, 12, monthLength, 24, 60, 60];
  const from = [...dateOf(earlier), ...clockOf(earlier)];
  const fields = [...dateOf(later), ...clockOf(later)];
  for (let i = fields.length - 1, borrowed = 0; i >= 0; i--) {
    const difference = (fields[i] as number) - (from[i] as number) - borrowed;
    borrowed = difference < 0 ? 1 : 0;
    fields[i] = difference + borrowed * (spans[i] as number);
  }
  return fields;
}

export const time: Record<string, Builtin> = {
  "time.now_ns": (_, context) => integerValue(context.now()),
  "time.parse_rfc3339_ns": onStrings(parseRfc3339),
  "time.parse_ns": onStrings(parseWithLayout),
  "time.parse_duration_ns": onStrings(parseDuration),
  "time.add_date": addDate,
  "time.diff": diff,
  "time.date": onInstant(dateOf),
  "time.clock": onInstant(clockOf),
  "time.weekday": onInstant((date) => WEEKDAYS[date.getUTCDay()] as string),
};
