import { compareStrings } from "../../model/order.js";
import { type Builtin, DEFER } from "./builtin.js";
import { onStrings } from "./operands.js";

interface Version {
  release: string[];
  preRelease: string[];
}

const NUMERIC = /^\d+$/;
/** A run of digits this long may overflow the 64 bits that OPA reads a version's numbers into. */
const LONG_NUMBER = /\d{19}/;

function parse(text: string): Version | undefined {
  const [, release, preRelease, build] = /^v?(\d+\.\d+\.\d+)(?:-([a-z\d.-]+))?(?:\+([a-z\d.-]+))?$/i.exec(text) ?? [];
  if (release === undefined || text[0] === "V" || build?.split(".").includes("")) return undefined;
  const version = { release: release.split("."), preRelease: preRelease?.split(".") ?? [] };
  return [...version.release, ...version.preRelease].some((part) => /^(0\d+)?$/.test(part)) ? undefined : version;
}

function compareIdentifiers(a: string, b: string): number {
  if (NUMERIC.test(a) !== NUMERIC.test(b)) return NUMERIC.test(a) ? -1 : 1;
  return (NUMERIC.test(a) ? a.length - b.length : 0) || compareStrings(a, b);
}

function compareLists(a: readonly string[], b: readonly string[]): number {
  const differing = a.findIndex((part, i) => i < b.length && part !== b[i]);
  return differing < 0 ? a.length - b.length : compareIdentifiers(a[differing] as string, b[differing] as string);
}

function compare(left: string, right: string): ReturnType<Builtin> {
  if (LONG_NUMBER.test(left) || LONG_NUMBER.test(right)) return DEFER;
  const [a, b] = [parse(left), parse(right)];
  if (a === undefined || b === undefined) return undefined;
  const byStability = Number(a.preRelease.length === 0) - Number(b.preRelease.length === 0);
  return Math.sign(compareLists(a.release, b.release) || byStability || compareLists(a.preRelease, b.preRelease));
}

export const semver: Record<string, Builtin> = {
  "semver.compare": onStrings(compare),
  "semver.is_valid": ([text]) =>
    typeof text === "string" && (LONG_NUMBER.test(text) ? DEFER : parse(text) !== undefined),
};
