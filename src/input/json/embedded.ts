import { InputError } from "../../model/errors.js";
import type { Json } from "../../model/value.js";
import { Source } from "../source.js";
import { parseJson } from "./parse.js";

/** The JSON object or array that a string holds, if it holds one. */
export function embeddedJson(text: Json | undefined): Json | undefined {
  if (typeof text !== "string" || !/^\s*[{[]/.test(text)) return undefined;
  try {
    return parseJson(new Source("", text)).value;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
