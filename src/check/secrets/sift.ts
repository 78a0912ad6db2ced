import { stringEnd } from "../../input/json/scan.js";

/** A Secret, a state file's list of sensitive paths, a key that hides behind escapes, or a key that holds marks. */
const SIGN = /"Secret|"sensitive_attributes"|\\u00[4-7]|(sensitive(?:_values)?"\s*:\s*)/g;

/** False only for JSON text in which find.ts would find no secret, so that it need not be parsed. */
export function mayHoldSecrets(json: string): boolean {
  SIGN.lastIndex = 0;
  for (let sign = SIGN.exec(json); sign !== null; sign = SIGN.exec(json)) {
    if (sign[1] === undefined || holdsTrue(json, SIGN.lastIndex)) return true;
  }
  return false;
}

function holdsTrue(json: string, start: number): boolean {
  let depth = 0;
  for (let at = start; at < json.length; at++) {
    const character = json[at];
    if (character === "t") return true;
    if (character === '"') at = stringEnd(json, at) - 1;
    else if (character === "{" || character === "[") depth++;
    else if (character === "}" || character === "]") depth--;
    if (depth <= 0) return false;
  }
  return false;
}
