import { type Json, type JsonObject, setMember } from "./value.js";

/** A document's JSON text, which a policy reads in place of its values. Documents are never changed in place. */
interface JsonForm {
  text: string;
  /** The members that are parsed when they are first read. */
  long: { key: string; text: string; value: Json | undefined }[];
}

type WithForm = { [FORM]?: JsonForm };

/** The property is not enumerable, so a copy of the document does not get it. */
const FORM = Symbol("JSON form");
/** A shorter member is parsed at once, which costs less than putting that off. */
const SHORTEST_PUT_OFF = 128;
const MOST_GETTERS = 256;

/** Documents that share their getters also share V8's quick layout of an object. */
const getters = new Map<string, PropertyDescriptor>();

export function jsonTextOf(value: unknown): string | undefined {
  return (value as WithForm | null | undefined)?.[FORM]?.text;
}

/** The value of a JSON object or array, which keeps the text. */
export function parseWithForm(text: string): Json {
  return Object.defineProperty(JSON.parse(text), FORM, { value: { text, long: [] } });
}

/**
 * Does the same for an object whose members start at known offsets, and whose text has no spaces between tokens. Long
 * members stay text until they are read, and most are read only by the policy.
 */
export function objectWithForm(text: string, starts: readonly number[]): Json {
  const object: JsonObject = {};
  const form: JsonForm = { text, long: [] };
  for (let i = 0; i < starts.length; i++) {
    const start = starts[i] as number;
    const keyEnd = text.indexOf('"', start + 1);
    const key = text.slice(start + 1, keyEnd);
    if (key.includes("\\")) return parseWithForm(text);
    const member = text.slice(keyEnd + 2, (starts[i + 1] ?? text.length) - 1);
    const getter = member.length < SHORTEST_PUT_OFF ? undefined : getterOf(key);
    if (getter === undefined) setMember(object, key, JSON.parse(member));
    else {
      Object.defineProperty(object, key, getter);
      form.long.push({ key, text: member, value: undefined });
    }
  }
  return Object.defineProperty(object, FORM, { value: form });
}

function getterOf(key: string): PropertyDescriptor | undefined {
  let getter = getters.get(key);
  if (getter === undefined && getters.size < MOST_GETTERS) {
    // A slice of a string keeps the whole text in memory, so the key is copied.
    const name = Buffer.from(key).toString();
    getter = {
      enumerable: true,
      get(this: Required<WithForm>): Json {
        const member = this[FORM].long.find((each) => each.key === name) as JsonForm["long"][number];
        member.value ??= JSON.parse(member.text) as Json;
        return member.value;
      },
    };
    getters.set(name, getter);
  }
  return getter;
}
