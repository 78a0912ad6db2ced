import type { Place } from "../../model/errors.js";
import { matchesWildcards } from "../wildcards.js";

/** Accepts one rule's findings by their resource, path and message. All that it gives must match. */
export interface Waiver {
  /** The rule's id. */
  rule: string;
  /** The resource's name. `*` stands for any text, and all else is literal. */
  resource?: string | undefined;
  /** A file, folder or glob. */
  path?: string | undefined;
  /** Text that the message contains. `*` stands for any text. */
  message?: string | undefined;
  reason: string;
  /** `YYYY-MM-DD`: the last day, in UTC, on which it holds. */
  expires?: string | undefined;
}

/** A waiver, and where it is written. */
export interface ListedWaiver extends Waiver, Place {}

export interface WaiverList {
  /** The absolute folder that paths start from. */
  root: string;
  entries: ListedWaiver[];
}

/** What became of waivers in a share of a run. */
export interface WaiverUse {
  /** The list's waivers that covered something, each with where the rule definitions that it excused are written. */
  used: { index: number; definitions: string[] }[];
  /** Indexes of those whose very resource was checked. */
  tried: number[];
  /** The names of the domains of which a generated document was checked. */
  domains: string[];
  /** One waiver may be here several times, since several checks may read its file. */
  inline: InlineUse[];
}

export interface InlineUse {
  file: string;
  line: number;
  rule: string;
  /** Undefined when it covered nothing. */
  definitions: string[] | undefined;
}

export function isDate(text: string): boolean {
  const time = /^\d{4}-\d{2}-\d{2}$/.test(text) ? Date.parse(text) : Number.NaN;
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(text);
}

export function hasExpired({ expires }: Pick<Waiver, "expires">): boolean {
  return expires !== undefined && expires < new Date().toISOString().slice(0, 10);
}

export function matchesMessage(waiver: Pick<Waiver, "message">, message: string): boolean {
  return waiver.message === undefined || matchesWildcards(`*${waiver.message}*`, message);
}
