//! A number as an unevaluated sum of two `f64`s: some 32 digits at the speed of plain arithmetic.
//!
//! The steps are those of Ogita, Rump and Oishi (2005). They make no calls, since macros run unoptimised.

/// A high part, and a low part of at most half a unit in the high part's last place.
pub(crate) type Pair = [f64; 2];

/// The largest relative error of rounding to the nearest `f64`, called u.
pub(crate) const UNIT: f64 = f64::EPSILON / 2.0;

/// [`add_product`] errs by at most this times |result| + |a·b|.
///
/// Its low part gathers five numbers that come to u·(2|result| + 4|a·b|) in four roundings. Two products
/// are rounded and one is left out, for 3u²|a·b|. The rest allows for factors that were rounded to pairs.
pub(crate) const ROUNDING: f64 = 24.0 * UNIT * UNIT;

/// `a + b`, exactly.
#[inline(always)]
pub(crate) fn exact_sum(a: f64, b: f64) -> Pair {
    let sum = a + b;
    let added = sum - a;
    [sum, (a - (sum - added)) + (b - added)]
}

/// `sum + a·b`.
#[inline(always)]
pub(crate) fn add_product([sum, sum_low]: Pair, [a, a_low]: Pair, [b, b_low]: Pair) -> Pair {
    let product = a * b;
    let [total, lost] = exact_sum(sum, product);
    exact_sum(total, sum_low + lost + a.mul_add(b, -product) + a * b_low + a_low * b)
}

/// About `a / b`, with no bound on its error.
pub(crate) fn quotient(a: Pair, b: Pair) -> Pair {
    let first = a[0] / b[0];
    exact_sum(first, add_product(a, [-first, 0.0], b)[0] / b[0])
}

/// `f64::abs`, which unoptimised is a call.
#[inline(always)]
pub(crate) fn abs(value: f64) -> f64 {
    if value < 0.0 { -value } else { value }
}
