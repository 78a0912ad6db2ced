import { DOMAINS } from "../../domains/domains.js";
import { stringEnd } from "../../input/json/scan.js";

const SHAPES = DOMAINS.flatMap(({ secrets }) => secrets?.inValues ?? []);
/** A letter that is written as an escape could hide any of the signs. */
const ESCAPED_LETTER = "\\\\u00[4-7]";
const MARK_KEY = `((?:${SHAPES.flatMap(({ markKeys }) => markKeys ?? []).join("|")})"\\s*:\\s*)`;
/** One expression for all the domains, so that a large text is searched once. */
const SIGN = new RegExp([...SHAPES.flatMap(({ signs }) => signs), ESCAPED_LETTER, MARK_KEY].join("|"), "g");

const [QUOTE, BRACKET, CLOSING_BRACKET, LETTER_T, BRACE, CLOSING_BRACE] = Buffer.from('"[]t{}');

/** False only for JSON text in which `findSecrets` would find no secret, so that it need not be parsed. */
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
    const code = json.charCodeAt(at);
    if (code === LETTER_T) return true;
    if (code === QUOTE) at = stringEnd(json, at) - 1;
    else if (code === BRACE || code === BRACKET) depth++;
    else if (code === CLOSING_BRACE || code === CLOSING_BRACKET) depth--;
    if (depth <= 0) return false;
  }
  return false;
}
