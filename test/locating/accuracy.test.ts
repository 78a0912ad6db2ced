import { expect, test } from "vitest";
import { measure, SETS } from "../../scripts/locating/measure.mjs";

test.each(SETS)("findings of plain string-message policies land where the %s set's labels say", (set) => {
  const { pairs, unlabelled, unreported } = measure(set);
  expect({ unlabelled, unreported }).toEqual({ unlabelled: [], unreported: [] });
  expect(pairs.length).toBeGreaterThan(55);
  expect(pairs.filter(({ inside }) => !inside)).toEqual([]);
  expect(pairs.filter(({ exact }) => exact).length / pairs.length).toBeGreaterThanOrEqual(0.9);
});
