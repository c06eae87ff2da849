// A domain whose ends depend on the parameters. They are worked out in pairs of numbers, which hold some 32 digits.

import { EPSILON, KERNEL } from "./functions.js";

/** @typedef {[number, number]} Pair */
/** @typedef {(a: Pair, b: Pair) => Pair} Operation */

/** @type {(a: number, b: number) => Pair} */
function exactSum(a, b) {
  const sum = a + b;
  return [sum, a - (sum - (sum - a)) + (b - (sum - a))];
}

/** Two halves whose products are exact (Dekker 1971). @type {(value: number) => Pair} */
function halves(value) {
  const spread = value * (2 ** 27 + 1);
  const high = spread - (spread - value);
  return [high, value - high];
}

/** @type {Operation} */
function add(a, b) {
  const [high, low] = exactSum(a[0], b[0]);
  return exactSum(high, low + a[1] + b[1]);
}

/** @type {Operation} */
function sub(a, b) {
  return add(a, [-b[0], -b[1]]);
}

/** @type {Operation} */
function mul(a, b) {
  const high = a[0] * b[0];
  const [[aHigh, aLow], [bHigh, bLow]] = [halves(a[0]), halves(b[0])];
  const rounding = aHigh * bHigh - high + aHigh * bLow + aLow * bHigh + aLow * bLow;
  return exactSum(high, rounding + a[0] * b[1] + a[1] * b[0]);
}

/** @type {Operation} */
function div(a, b) {
  const high = a[0] / b[0];
  return exactSum(high, sub(a, mul([high, 0], b))[0] / b[0]);
}

/**
 * Moves the sections from [0, 1] to the domain, and corrects the series to first order for the rounding of that.
 * @param {[string, number, number][]} steps The formulas of the domain's start and end, in postfix order.
 * @param {number[]} values
 * @param {import("./functions.js").Piece[]} sections
 * @param {import("./functions.js").Series[]} series
 */
export function moveToDomain(steps, values, sections, series) {
  /** @type {Record<string, Operation>} */
  const operations = { "+": add, "-": sub, "*": mul, "/": div };
  /** @type {Pair[]} */
  const ends = [];
  for (const [kind, high, low] of steps) {
    const [left, right] = kind in operations ? ends.splice(-2) : [];
    ends.push(kind === "n" ? [high, low] : kind === "p" ? [values[high], 0] : operations[kind](left, right));
  }
  const length = sub(ends[1], ends[0]);
  const at = (/** @type {number} */ fraction) => (fraction === 1 ? ends[1] : add(ends[0], mul(length, [fraction, 0])));
  const moved = sections.map(([oldFrom, oldCentre, oldScale], index) => {
    const [from, centre, scale] = [at(oldFrom)[0], at(oldCentre), oldScale / length[0]];
    const reach = Math.max(Math.abs(from), Math.abs(at(sections[index + 1]?.[0] ?? 1)[0]));
    if (!(length[0] >= 1e-100 && length[0] <= 1e100 && scale * reach * EPSILON <= KERNEL.most_shift)) {
      throw new RangeError("These values give a domain that floating point cannot resolve.");
    }
    const stretch = sub([oldScale, 0], mul(length, [scale, 0]))[0] / oldScale;
    const shift = -centre[1] * scale;
    if (index > 0 && index + 1 < sections.length) {
      series[index] = series[index].map((row, power, rows) =>
        row.map((term, i) => term + (stretch * power * term + shift * (power + 1) * (rows[power + 1]?.[i] ?? 0))),
      );
    }
    return [from, centre[0], scale];
  });
  const inverse = 1 / length[0];
  return { sections: moved, domain: [ends[0][0], ends[1][0]], floors: [1, inverse, inverse * inverse] };
}
