// From the table of a basis to its polynomials for one choice of parameters, by the same operations as the Rust code.

import { moveToDomain } from "./domain.js";
import { EPSILON, findTails, KERNEL } from "./functions.js";

/**
 * These forms are described in the Python module's `runtime.py`, and `reach` and `ends` in its `formulas.py`.
 * @typedef {{range: number[], origin: number | null, centre: number, scale: number, terms: number}} Axis
 * @typedef {{axes: Axis[], sections: number[][], mirrored: boolean, powers: number, lengths: number[],
 *   coefficients: number[]}} Cell
 * @typedef {{name: string, text: string, range: number[], inversion: number[] | null}} Parameter
 * @typedef {{count: number, nonnegative: boolean, may_share: boolean, domain: number[], pieces: number[][],
 *   orders: number[][], parameters: Parameter[], cells: Cell[], group: number[], steps: [string, number, number][],
 *   floors: number[], local: boolean[], reach: number[][], ends: number[][][]}} Table
 */

/** @type {(rows: number, columns: number) => number[][]} */
function zeros(rows, columns) {
  return Array.from({ length: rows }, () => Array(columns).fill(0));
}

/** @type {<T>(items: T[], size: number) => T[][]} */
function chunks(items, size) {
  return Array.from({ length: items.length / size }, (_, i) => items.slice(i * size, (i + 1) * size));
}

/** @type {(parameter: Parameter, value: number) => void} */
export function checkRange({ name, text, range }, value) {
  if (!(range[0] <= value && value <= range[1])) throw new RangeError(`${name} must be a number with ${text}.`);
}

/** The value of a parameter that the cells are in. @type {(parameter: Parameter, value: number) => number} */
function innerValue(parameter, value) {
  checkRange(parameter, value);
  if (!parameter.inversion) return value;
  const [origin, least, most] = parameter.inversion;
  return Math.min(Math.max(1 / (value - origin), least), most);
}

/**
 * Every product of one Chebyshev polynomial for each axis. The axis of a group has its variables instead.
 * @type {(axes: Axis[], values: number[], group: number[]) => number[]}
 */
function termWeights(axes, values, group) {
  const variables = axes.map(({ origin, centre, scale }, i) => {
    return scale * (origin === null ? values[i] - centre : Math.log((values[i] - origin) / (centre - origin)));
  });
  let weights = [1];
  axes.forEach((axis, index) => {
    const terms = [1, ...(group[0] === index ? group : [index]).map((member) => variables[member])];
    for (let n = terms.length; n < axis.terms; n++) terms.push(2 * variables[index] * terms[n - 1] - terms[n - 2]);
    weights = weights.flatMap((weight) => terms.slice(0, axis.terms).map((term) => weight * term));
  });
  return weights;
}

/**
 * The series on each section. It goes backwards, so that the small terms are added first.
 * @type {(cell: Cell, weights: number[], stored: number) => number[][][]}
 */
function sumSeries({ sections, powers, lengths, coefficients }, weights, stored) {
  const series = sections.map(() => zeros(powers, stored));
  let start = coefficients.length;
  for (let entry = lengths.length - 1; entry >= 0; entry--) {
    const rows = series[Math.floor(entry / weights.length)];
    start -= lengths[entry] * stored;
    for (let i = 0; i < lengths[entry] * stored; i++) {
      rows[Math.floor(i / stored)][i % stored] += weights[entry % weights.length] * coefficients[start + i];
    }
  }
  return series;
}

/**
 * Drops as many pairs of top powers as can go for at most `tolerance`. A power goes by subtracting the multiple of
 * a Chebyshev polynomial that cancels it.
 * @type {(rows: number[][], tolerance: number) => number[][]}
 */
function economise(rows, tolerance) {
  const changes = zeros(rows.length, rows[0].length);
  const changed = (/** @type {number} */ power) => rows[power].map((term, i) => term + changes[power][i]);
  let powers = rows.length;
  let spent = 0;
  while (powers >= 4 && powers <= 40) {
    const top = [changed(powers - 2), changed(powers - 1)];
    spent += Math.max(...top[0].map((even, i) => Math.abs(top[1][i]) + 2 * Math.abs(even))) / 2 ** (powers - 2);
    if (spent > tolerance) break;
    powers -= 2;
    for (const n of [powers, powers + 1]) {
      let monic = 1;
      for (let j = 0; 2 * j + 2 <= n; j++) {
        monic *= -((n - 2 * j) * (n - 2 * j - 1)) / (4 * (j + 1) * (n - j - 1));
        changes[n - 2 * j - 2] = changes[n - 2 * j - 2].map((change, i) => change - monic * top[n - powers][i]);
      }
    }
  }
  return rows.slice(0, powers).map((_, power) => changed(power));
}

/**
 * The first `powers` rows of each section, with the functions that are mirror images from the opposite section.
 * @type {(series: number[][][], powers: number, order: number, count: number) => number[][][]}
 */
function withImages(series, powers, order, count) {
  return series.map((rows, section) =>
    zeros(powers, count).map((row, power) => {
      const image = series[series.length - 1 - section][power];
      const sign = (power + order) % 2 === 0 ? 1 : -1;
      return row.map((_, i) => (i < rows[0].length ? (rows[power]?.[i] ?? 0) : sign * (image?.[count - 1 - i] ?? 0)));
    }),
  );
}

/**
 * Errors are relative to the largest value, on each piece if the order is local, or to `floor`.
 * @type {(table: Table, series: number[][][], order: number, floor: number) => import("./functions.js").Order}
 */
function shorten(table, series, order, floor) {
  const sizes = series.map(([centre]) => Math.max(floor, ...centre.map(Math.abs)));
  const whole = Math.max(...sizes);
  const shorter = series.slice(1, -1).map((rows, piece) => {
    return economise(rows, KERNEL.truncation[order] * EPSILON * (table.local[order] ? sizes[piece + 1] : whole));
  });
  const snap = (/** @type {number} */ value) => {
    if (order > 0) return value + 0; // turns -0 into 0
    if (Math.abs(value) <= KERNEL.end_snap || (table.nonnegative && value < 0)) return 0;
    return Math.abs(value - 1) <= KERNEL.end_snap ? 1 : value;
  };
  const ends = withImages([series[0], series[series.length - 1]], 1, order, table.count).map(([row]) => row.map(snap));
  const pieces = withImages(shorter, Math.max(2, ...shorter.map((rows) => rows.length)), order, table.count);
  return { ends, pieces, tails: table.may_share ? findTails(pieces, order) : null };
}

/**
 * Throws a RangeError if a value is out of range.
 * @type {(table: Table, values: number[]) => import("./functions.js").Functions}
 */
export function collapse(table, values) {
  const { count, nonnegative } = table;
  if (values.length === 0) {
    const orders = table.orders.map((numbers, order) => {
      const rows = chunks(numbers, count);
      const pieces = chunks(rows.slice(2), (rows.length - 2) / table.pieces.length);
      return { ends: rows.slice(0, 2), pieces, tails: table.may_share ? findTails(pieces, order) : null };
    });
    return { domain: table.domain, pieces: table.pieces, orders, nonnegative };
  }
  const inner = table.parameters.map((parameter, i) => innerValue(parameter, values[i]));
  const cell = table.cells.find(({ axes }) =>
    axes.every(({ range }, i) => range[0] <= inner[i] && inner[i] <= range[1]),
  );
  if (!cell) throw new RangeError("The table does not cover these values.");
  let series = sumSeries(
    cell,
    termWeights(cell.axes, inner, table.group),
    cell.mirrored ? Math.ceil(count / 2) : count,
  );
  const { sections, domain, floors } =
    table.steps.length > 0
      ? moveToDomain(table.steps, values, cell.sections, series)
      : { ...table, sections: cell.sections };
  const orders = floors.map((floor, order) => {
    const own = shorten(table, series, order, floor);
    series = series.map((rows, section) =>
      rows.map((row, power) => row.map((_, i) => (rows[power + 1]?.[i] ?? 0) * ((power + 1) * sections[section][2]))),
    );
    return own;
  });
  return { domain, pieces: sections.slice(1, -1), orders, nonnegative };
}
