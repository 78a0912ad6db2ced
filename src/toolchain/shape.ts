/**
 * The part of an input that a compiled policy can read; `null` is all of it. A scalar is always read whole.
 * Copying in only this part changes no result, and spares most of a large plan.
 */
export type Shape = null | {
  keys: string[];
  /** One for each of `keys`. */
  shapes: Shape[];
  /** For every other key, and every item of an array. Absent when the policy reads none of them. */
  any?: Shape;
};

/** What is asked of the top level of the input, or of the data. */
export interface Reads {
  keys: string[];
  /** It also loops over it, or uses it whole. */
  open: boolean;
}

const UNREAD: Shape = { keys: [], shapes: [] };

export function memberShape(shape: Shape, key: string): Shape {
  if (shape === null) return null;
  const position = shape.keys.indexOf(key);
  const member = position < 0 ? shape.any : shape.shapes[position];
  return member === undefined ? UNREAD : member;
}
