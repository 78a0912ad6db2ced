import type { Json } from "./value.js";

/** A part of a large JSON document that is still text. */
export class Deferred {
  constructor(
    private readonly whole: string,
    private readonly start: number,
    private readonly end: number,
  ) {}

  get text(): string {
    return this.whole.slice(this.start, this.end);
  }

  /** A new value each time, so that one pass over a document keeps none of it. */
  parse(): Json {
    return JSON.parse(this.text);
  }
}

/** A large object or array, with `Deferred` in place of its smaller members. */
export type Skeleton = Bone[] | { [key: string]: Bone };
type Bone = Skeleton | Deferred;

/** A value whose members are parsed when first read looks like any other. Code that reads all of one asks here. */
export const skeletons = new WeakMap<object, Skeleton>();
