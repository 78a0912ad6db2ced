import { groupBy, shortList } from "./collections.js";
import { compareStrings } from "./order.js";

/** Infrastructure that no rule read, and what the user can do about it. */
export interface Unchecked {
  file: string;
  line?: number | undefined;
  /** The resource's name, when only part of the file is meant. */
  resource?: string | undefined;
  /** Names the cause, such as `no-rule`. */
  code: string;
  reason: string;
  /** The next step. */
  next: string;
}

/** Gravest first. A file takes the gravest state among its documents. */
export const FILE_STATES = ["error", "unchecked", "checked", "unrelated"] as const;

export type FileState = (typeof FILE_STATES)[number];

/** What became of the files that a run found. Each is in exactly one list. */
export interface Account {
  /** These should have been checked and could not be. */
  error: string[];
  /** These hold infrastructure that no rule read. */
  unchecked: string[];
  checked: string[];
  /** No selected policy is for such files. */
  unrelated: string[];
  /** Whether a rule ran on any document at all. */
  anyChecked: boolean;
}

/** A file that is listed several times takes its gravest state. */
export function accountOf(states: Iterable<readonly [file: string, state: FileState]>, anyChecked: boolean): Account {
  const gravest = new Map<string, FileState>();
  for (const [file, state] of states) {
    const known = gravest.get(file);
    if (known === undefined || FILE_STATES.indexOf(state) < FILE_STATES.indexOf(known)) gravest.set(file, state);
  }
  const account: Account = { error: [], unchecked: [], checked: [], unrelated: [], anyChecked };
  for (const [file, state] of gravest) account[state].push(file);
  for (const state of FILE_STATES) account[state].sort(compareStrings);
  return account;
}

export function statesIn(account: Account): [file: string, state: FileState][] {
  return FILE_STATES.flatMap((state) => account[state].map((file): [string, FileState] => [file, state]));
}

export function compareUnchecked(a: Unchecked, b: Unchecked): number {
  return (
    compareStrings(a.file, b.file) ||
    (a.line ?? 0) - (b.line ?? 0) ||
    compareStrings(a.resource ?? "", b.resource ?? "") ||
    compareStrings(a.reason, b.reason)
  );
}

/** What was not checked for one reason. */
export interface UncheckedGroup extends Pick<Unchecked, "code" | "reason" | "next"> {
  items: Unchecked[];
}

export function uncheckedByReason(unchecked: readonly Unchecked[] = []): UncheckedGroup[] {
  return [...groupBy(unchecked, ({ reason, next }) => `${reason}\n${next}`).values()].map((items) => {
    const { code, reason, next } = items[0] as Unchecked;
    return { code, reason, next, items };
  });
}

/** `k8s/app.yaml:7 (HelmRelease/shop/app)` */
export function uncheckedPlace({ file, line, resource }: Unchecked): string {
  return `${file}${line === undefined ? "" : `:${line}`}${resource ? ` (${resource})` : ""}`;
}

/** One line for each reason, for the formats that have no place of their own for what was not checked. */
export function uncheckedNotices(unchecked: readonly Unchecked[] | undefined): string[] {
  return uncheckedByReason(unchecked).map(
    ({ reason, next, items }) => `not checked, since ${reason}: ${shortList(items.map(uncheckedPlace))}; ${next}`,
  );
}
