import { sortedEntries } from "../../model/order.js";
import { isNumber, isObject, RegoSet, type Value } from "../../model/value.js";
import { type Builtin, DEFER } from "./builtin.js";
import { isText, membersOf, onStrings } from "./operands.js";
import { printedByOpa } from "./quoting.js";

function anyAffixMatch(hasAffix: (text: string, affix: string) => boolean): Builtin {
  return ([search, base]) => {
    const texts = typeof search === "string" ? [search] : membersOf(search);
    const affixes = typeof base === "string" ? [base] : membersOf(base);
    if (texts === undefined || affixes === undefined) return undefined;
    if (!texts.every(isText) || !affixes.every(isText)) return DEFER;
    return texts.some((text) => affixes.some((affix) => hasAffix(text, affix)));
  };
}

/** An empty search string matches between bytes in OPA, and so inside characters. */
function replace(text: string, old: string, replacement: string): string | typeof DEFER {
  if (old === "" && Buffer.byteLength(text) !== text.length) return DEFER;
  return text.replaceAll(old, () => replacement);
}

/** One pass from the left. Where several keys match, the first in sorted order wins. */
function replaceEach([replacements, text]: readonly Value[]): ReturnType<Builtin> {
  if (typeof text !== "string") return undefined;
  if (!isObject(replacements) || !isText(text)) return DEFER;
  const pairs = sortedEntries(replacements);
  if (!pairs.every((pair): pair is [string, string] => pair[0] !== "" && pair.every(isText))) return DEFER;
  let replaced = "";
  for (let at = 0; at < text.length; ) {
    const pair = pairs.find(([old]) => text.startsWith(old, at));
    replaced += pair ? pair[1] : text[at];
    at += pair ? pair[0].length : 1;
  }
  return replaced;
}

/** The compiler wraps each `{expression}` in a set, which is empty when the expression is undefined. */
function templateString([parts]: readonly Value[]): ReturnType<Builtin> {
  if (!Array.isArray(parts)) return DEFER;
  let text = "";
  for (const part of parts) {
    const isScalar = typeof part !== "object" || part === null || isNumber(part);
    const values = part instanceof RegoSet ? part.members : isScalar ? [part] : undefined;
    if (values === undefined || values.length > 1) return DEFER;
    const [value = "<undefined>"] = values;
    const printed = typeof value === "string" ? value : printedByOpa(value);
    if (printed === undefined) return DEFER;
    text += printed;
  }
  return text;
}

export const strings: Record<string, Builtin> = {
  replace: onStrings(replace),
  "strings.replace_n": replaceEach,
  "strings.count": onStrings((text, search) => (search === "" ? [...text].length + 1 : text.split(search).length - 1)),
  "strings.any_prefix_match": anyAffixMatch((text, prefix) => text.startsWith(prefix)),
  "strings.any_suffix_match": anyAffixMatch((text, suffix) => text.endsWith(suffix)),
  "internal.template_string": templateString,
};
