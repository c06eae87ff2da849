// A basis whose code is its formulas.

import { checkRange } from "./table.js";

/**
 * The compiler writes these: a function for the constants, and one for each order.
 * @type {[(p: number[]) => number[], ...((c: number[], t: number) => number[])[]] | null}
 */
export const FORMULAS = null;

/** Where samples change their spacing, as fractions of the domain. Formulas tend to be steep at its ends. */
const FRACTIONS = [0, 0.001, 0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 0.999];

/**
 * @param {NonNullable<typeof FORMULAS>} formulas
 * @param {import("./table.js").Table} table
 * @param {number[]} values
 * @returns {import("./functions.js").Functions}
 */
export function prepare([constants, ...orders], { parameters, domain, reach, ends, nonnegative }, values) {
  parameters.forEach((parameter, i) => {
    checkRange(parameter, values[i]);
  });
  const c = constants(values);
  const formula = (/** @type {number} */ order, /** @type {number} */ t) => {
    const row = orders[order](c, Math.min(Math.max(t, reach[order][0]), reach[order][1]));
    const isEnd = order === 0 && (t <= domain[0] || t >= domain[1]);
    for (const [index, value] of isEnd ? ends[t > domain[0] ? 1 : 0] : []) row[index] = value;
    return row;
  };
  const pieces = FRACTIONS.map((fraction) => [domain[0] + fraction * (domain[1] - domain[0])]);
  return { domain, pieces, orders: [], nonnegative, formula };
}
