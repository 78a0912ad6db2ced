/**
 * @typedef {object} Random
 * @property {(count: number) => number} below
 * @property {<Item>(items: Item[]) => Item} pick
 * @property {<Value>(usual: Value, faulty: Value) => Value} mostly gives `faulty` at the workload's rate of faults
 * @property {(length: number) => string} hex
 */

/**
 * @param {number} seed
 * @param {number} faultRate
 * @returns {Random}
 */
export function seededRandom(seed, faultRate) {
  let state = seed;
  const next = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  const below = (/** @type {number} */ count) => Math.floor(next() * count);
  return {
    below,
    pick: (items) => items[below(items.length)],
    mostly: (usual, faulty) => (next() < faultRate ? faulty : usual),
    hex: (length) => Array.from({ length }, () => below(16).toString(16)).join(""),
  };
}
