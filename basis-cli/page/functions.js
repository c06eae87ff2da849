// Evaluates a basis from its polynomials, by the same operations as the Rust code.

export const EPSILON = 2 ** -52;

/**
 * The compiler fills in the constants that its certificates assume.
 * @type {{truncation: number[], stray: number[], end_snap: number, most_shift: number}}
 */
export const KERNEL = JSON.parse("{}");

/**
 * An interval of t that lasts until the next, as [from, centre, scale]. On it, x = (t - centre) * scale.
 * @typedef {number[]} Piece
 */

/**
 * Rows of one number for each function: those for x⁰, x¹, ….
 * @typedef {number[][]} Series
 */

/**
 * One order of derivative.
 * @typedef {object} Order
 * @property {number[][]} ends The values at the two ends of the domain.
 * @property {Series[]} pieces
 * @property {{leader: number, factors: number[]}[] | null} tails
 */

/**
 * @typedef {object} Functions
 * @property {number[]} domain
 * @property {Piece[]} pieces
 * @property {Order[]} orders
 * @property {boolean} nonnegative
 * @property {(order: number, t: number) => number[]} [formula] It takes the place of the orders.
 */

/**
 * Above x¹, each function's even and odd terms may be a factor times those of a leader.
 * @param {Series[]} pieces
 * @param {number} order
 * @returns {Order["tails"]}
 */
export function findTails(pieces, order) {
  const [rows] = pieces;
  const count = rows[0].length;
  if (pieces.length > 1 || rows.length < 8 || count < 2 || count > 4) return null;
  const tails = [0, 1].map((parity) => {
    const sizes = [2, 4, 6].flatMap((power) => rows[power + parity].map(Math.abs));
    const best = sizes.indexOf(Math.max(...sizes));
    const row = rows[2 + parity + 2 * Math.floor(best / count)];
    const leader = best % count;
    return { leader, factors: row.map((term) => term / (row[leader] || 1)) };
  });
  const isExplained = rows[0].every((_, i) => {
    let stray = 0;
    let size = Math.abs(rows[0][i]) + Math.abs(rows[1][i]);
    for (let power = 2; power < rows.length; power++) {
      const { leader, factors } = tails[power % 2];
      stray += Math.abs(rows[power][i] - factors[i] * rows[power][leader]);
      size += Math.abs(rows[power][i]);
    }
    return stray <= KERNEL.stray[Math.min(order, 1)] * EPSILON * size;
  });
  return isExplained ? tails : null;
}

/**
 * The polynomial in y whose terms are every other row of a column from `first` on, four terms at a time.
 * @param {Series} rows
 * @param {number} first
 * @param {number} column
 * @param {number} y
 */
function estrin(rows, first, column, y) {
  const term = (/** @type {number} */ k) => rows[first + 2 * k]?.[column] ?? 0;
  const square = y * y;
  let sum = 0;
  for (let k = 4 * Math.floor((rows.length / 2 - 2) / 4); k >= 0; k -= 4) {
    sum = sum * (square * square) + (term(k) + term(k + 1) * y + (term(k + 2) + term(k + 3) * y) * square);
  }
  return sum;
}

/**
 * Each function as its even part plus its odd part.
 * @param {Series} rows
 * @param {Order["tails"]} tails
 * @param {number} x
 */
function sumParts(rows, tails, x) {
  const y = x * x;
  if (tails) {
    const [even, odd] = tails.map(({ leader }, parity) => estrin(rows, 2 + parity, leader, y));
    return rows[0].map(
      (constant, i) =>
        even * (y * tails[0].factors[i]) + constant + (odd * (y * x * tails[1].factors[i]) + rows[1][i] * x),
    );
  }
  return rows[0].map((_, i) => {
    let even = 0;
    let odd = 0;
    for (let power = rows.length - 2; power >= 0; power -= 2) {
      even = even * y + rows[power][i];
      odd = odd * y + rows[power + 1][i];
    }
    return even + odd * x;
  });
}

/**
 * The derivatives of order 0, 1 or 2 at t.
 * @param {Functions} functions
 * @param {number} order
 * @param {number} t
 */
export function derivative({ domain, pieces, orders, nonnegative, formula }, order, t) {
  if (formula) return formula(order, t);
  const own = orders[order];
  if (t <= domain[0] || t >= domain[1]) return own.ends[t > domain[0] ? 1 : 0];
  const last = pieces.findLastIndex(([from]) => from <= t);
  const index = Math.max(last, 0);
  const [, centre, scale] = pieces[index];
  const values = sumParts(own.pieces[index], own.tails, (t - centre) * scale);
  return nonnegative && order === 0 ? values.map((value) => Math.max(value, 0)) : values;
}

/**
 * Values of t to draw with. The pieces are short where the functions change fast, so each gets its fraction.
 * @param {Functions} functions
 */
export function samples({ domain, pieces }) {
  const steps = Math.max(8, Math.ceil(240 / pieces.length));
  const breaks = [domain[0], ...pieces.slice(1).map(([from]) => from), domain[1]];
  const within = breaks.slice(1).flatMap((to, i) => {
    return Array.from({ length: steps }, (_, step) => breaks[i] + ((to - breaks[i]) * step) / steps);
  });
  return [...within, domain[1]];
}
