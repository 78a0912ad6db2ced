import type { Span } from "../../input/source.js";
import type { FoundSecrets } from "./find.js";
import { LONG, LongSecrets } from "./long-secrets.js";
import { ShortSecrets } from "./short-secrets.js";
import { evenlySpaced, viewsOf } from "./views.js";

const MASK = "(sensitive)";
/** Shorter secrets turn up in any text by chance. */
const DISTINCTIVE = 4;
/** The most characters that one becomes, when it is URL-encoded or escaped three times. */
const GROWTH = 16;
/** A line of YAML that only opens a section. It is masked as a whole word, since a name in a message may end like it. */
const BARE_KEY = /^[\w.-]+:$/;
const KEYWORD = /^(?:true|false|null)$/i;

/** Hides known secrets in text, however it has been escaped or folded. */
export class Masker {
  /** The most text that one secret can take up in JSON. */
  readonly longestSpan: number = 0;
  readonly #long = new LongSecrets();
  readonly #short = new ShortSecrets();

  constructor({ secrets, names }: FoundSecrets) {
    for (const [secret, under] of secrets) {
      this.longestSpan = Math.max(this.longestSpan, secret.length * GROWTH);
      const text = evenlySpaced(secret).trim();
      const keys = new Set([...under].map((key) => key.toLowerCase()));
      // A secret that equals a resource's name is not masked everywhere, since the gaps in messages would give it away.
      const common = KEYWORD.test(text) || names.has(text) || keys.has(text.toLowerCase());
      if (text.length >= LONG && !common) {
        for (const form of formsOf(secret)) {
          if (form.length < LONG) continue;
          if (form === text || !BARE_KEY.test(form)) this.#long.add(form);
          else if (!names.has(form.slice(0, -1))) this.#short.add(form, { always: true, quoted: true, keys });
        }
      } else if (text !== "") {
        const always = !common && text.length >= DISTINCTIVE;
        this.#short.add(text, { always, quoted: !common && !/^\d$/.test(text), keys });
        if (always) this.#short.add(base64(secret), { always, quoted: true, keys });
      }
    }
  }

  /** `key` is what the text stands under, when it is a member of an object. */
  redact(text: string, key = ""): string {
    return replaceSpans(text, this.spansIn(text, key), () => MASK);
  }

  spansIn(text: string, key = ""): Span[] {
    const spans: Span[] = [];
    for (const view of viewsOf(text)) {
      const onMatch = (start: number, end: number): void => void spans.push([view.origin(start), view.origin(end)]);
      this.#long.search(view.text, onMatch);
      this.#short.search(view.text, key, onMatch);
    }
    return spans;
  }
}

/** The whole, its lines, and the encodings that policies, YAML and HCL give it beside backslash escapes. */
function formsOf(secret: string): Set<string> {
  // A plan may have thousands of secrets, and most have no character that any of these would change.
  if (/^[\w.-]+$/.test(secret)) return new Set([secret, base64(secret)]);
  const forms = [
    secret,
    ...secret.split("\n"),
    secret.replaceAll("'", "''"),
    secret.replace(/([$%])\{/g, "$1$1{"),
    base64(secret),
    encodeURIComponent(secret.toWellFormed()),
  ];
  return new Set([...new Set(forms)].map((form) => evenlySpaced(form).trim()));
}

function base64(text: string): string {
  return Buffer.from(text).toString("base64");
}

/** Spans that overlap are replaced as one. */
export function replaceSpans(text: string, spans: Span[], replace: (hidden: string) => string): string {
  spans.sort((a, b) => a[0] - b[0]);
  let [result, done] = ["", 0];
  for (let i = 0; i < spans.length; ) {
    let [start, end] = spans[i++] as Span;
    for (let next = spans[i]; next !== undefined && next[0] < end; next = spans[++i]) end = Math.max(end, next[1]);
    result += text.slice(done, start) + replace(text.slice(start, end));
    done = end;
  }
  return result + text.slice(done);
}
