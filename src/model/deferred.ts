import { type Json, setMember, valueAt } from "./value.js";

/** The members of each large object or array, by the offset of its bracket: (start, value's start, end) for each. */
export type Outline = Map<number, Int32Array>;

/** A large text that is known to be JSON, and that `JSON.parse` reads exactly. */
interface CheckedJson {
  text: string;
  outline: Outline;
}

/** A part of a large JSON document that is still text. */
export class Deferred {
  #members: Deferred[] | Record<string, Deferred> | undefined;
  #value: Json | undefined;

  constructor(
    private readonly whole: CheckedJson,
    private readonly start: number,
    private readonly end: number,
  ) {}

  get text(): string {
    return this.whole.text.slice(this.start, this.end);
  }

  /** A new value each time, so that one pass over a document keeps none of it. */
  parse(): Json {
    return JSON.parse(this.text);
  }

  /** Undefined unless this is a large object or array. */
  members(): Deferred[] | Record<string, Deferred> | undefined {
    const { text, outline } = this.whole;
    const offsets = this.#members ? undefined : outline.get(this.start);
    if (offsets === undefined) return this.#members;
    const members: Deferred[] | Record<string, Deferred> = text[this.start] === "[" ? [] : {};
    for (let i = 0; i < offsets.length; i += 3) {
      const valueStart = offsets[i + 1] as number;
      const member = new Deferred(this.whole, valueStart, offsets[i + 2] as number);
      if (Array.isArray(members)) members.push(member);
      else setMember(members, JSON.parse(text.slice(offsets[i], text.lastIndexOf(":", valueStart))), member);
    }
    this.#members = members;
    return members;
  }

  /** A value like any other, whose members are parsed when they are first read. */
  value(): Json {
    if (this.#value === undefined) this.#value = this.members() ? this.#lazyContainer() : this.parse();
    return this.#value;
  }

  #lazyContainer(): Json {
    const members = this.members() as Deferred[] | Record<string, Deferred>;
    const container = Array.isArray(members) ? [] : {};
    for (const [key, member] of Object.entries(members))
      Object.defineProperty(container, key, { get: () => member.value(), enumerable: true, configurable: true });
    deferredForms.set(container, this);
    return container;
  }
}

/** Code that reads all of a value asks here whether it is still text. */
export const deferredForms = new WeakMap<object, Deferred>();

/** The first items of the array under a key. This spares setting up every item of a large one. Undefined for no array. */
export function firstItems(object: Json, key: string, count: number): Json[] | undefined {
  const members = deferredForms.get(object as object)?.members();
  const items = members && !Array.isArray(members) && Object.hasOwn(members, key) ? members[key]?.members() : undefined;
  if (Array.isArray(items)) return items.slice(0, count).map((item) => item.value());
  const value = valueAt(object, [key]);
  return Array.isArray(value) ? value.slice(0, count) : undefined;
}
