import { fromWire, toWire, type Wire } from "../engine/wire.js";
import type { JsonObject } from "../model/value.js";
import { type Checker, type CheckerOrigin, checkerFrom } from "./load.js";

/** What a checker is made from, in a form that can be sent to another thread or process. */
export interface PackedOrigin extends CheckerOrigin {
  /** Copying would turn exact numbers into plain objects, so the data and the extras travel here. */
  values: { data: Wire; extras: Wire };
}

export function packOrigin({ options, sources, documentSource, extras }: CheckerOrigin): PackedOrigin {
  return {
    options: { ...options, env: options.env && { ...options.env } },
    sources: { ...sources, data: {} },
    documentSource,
    extras: {},
    values: { data: toWire(sources.data), extras: toWire(extras) },
  };
}

export function unpackChecker({ values, ...origin }: PackedOrigin): Checker {
  const [data, extras] = [fromWire(values.data) as JsonObject, fromWire(values.extras) as JsonObject];
  return checkerFrom({ ...origin, sources: { ...origin.sources, data }, extras });
}
