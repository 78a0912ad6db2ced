import type * as JsYaml from "js-yaml";
import { lazyDependency } from "../../assets.js";
import { InputError } from "../../model/errors.js";
import type { Json } from "../../model/value.js";
import { MAX_NESTING, MAX_SLOW_PARSER_LENGTH, TOO_DEEP, TOO_MUCH_EXPANSION, tooLargeFor } from "../limits.js";
import { compose, type Reading } from "./compose.js";
import { OLD_LINE_BREAK, readAsKubernetes } from "./kubernetes.js";

const jsYaml = lazyDependency<typeof JsYaml>("js-yaml");

/** Where js-yaml and Kubernetes may both succeed and disagree: `[a:]`, `[?a]`, `[!a, b]`, and a blank line after `\`. */
const DISPUTED = /:[,\]}]|[[{,][ \n]{0,80}(?:\?|![^\s,]{0,80},)|\\\n[ \t]*\n/;

/**
 * Reads one document of any YAML. js-yaml gives the syntax and `compose` the meaning. Kubernetes accepts more than
 * the specification does, so its parser has the last word on what js-yaml refuses.
 */
export function readAnyYaml(document: string, reading: Reading): Json {
  if (document.length > MAX_SLOW_PARSER_LENGTH) {
    throw reading.source.error(tooLargeFor("a YAML document with anchors, tags, tabs or a mistake"), reading.start);
  }
  if (OLD_LINE_BREAK.test(document)) return readAsKubernetes(document, reading);
  const events = parseEvents(document, reading);
  const refused = events instanceof InputError;
  if (refused || DISPUTED.test(document)) {
    try {
      return readAsKubernetes(document, reading);
    } catch (error) {
      // When both parsers fail, js-yaml's error is shown, because it is more exact.
      if (!(error instanceof InputError) || error.reason === TOO_MUCH_EXPANSION) throw error;
    }
  }
  if (refused) throw events;
  return compose(jsYaml(), document, events, reading);
}

function parseEvents(document: string, { source, start }: Reading): JsYaml.Event[] | InputError {
  const yaml = jsYaml();
  try {
    return yaml.parseEvents(document, { maxDepth: MAX_NESTING + 2 });
  } catch (error) {
    if (!(error instanceof yaml.YAMLException)) throw error;
    const offset = start + Math.min(error.mark?.position ?? 0, document.length - 1);
    if (error.reason.includes("maxDepth")) throw source.error(TOO_DEEP, offset);
    return source.error(`invalid YAML: ${reworded(error.reason)}`, offset);
  }
}

/** The error leaves out the text that js-yaml quotes, which may hold secrets. */
function reworded(reason: string): string {
  if (reason === "deficient indentation") return "a quote or bracket above is not closed";
  return reason.replace(/ "[^"]{2,}".*|: .*/s, "");
}
