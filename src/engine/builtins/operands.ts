import { RegoSet, type Value } from "../value.js";

/** A plain integer that a double holds exactly. */
export function isInteger(value: Value | undefined): value is number {
  return Number.isSafeInteger(value);
}

export function membersOf(value: Value | undefined): readonly Value[] | undefined {
  if (Array.isArray(value)) return value;
  return value instanceof RegoSet ? value.members : undefined;
}
