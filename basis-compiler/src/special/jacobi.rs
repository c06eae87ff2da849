//! Jacobi's elliptic functions of the modulus k, for every k.
//!
//! The argument is halved until a short Taylor series serves, then doubled back with the addition
//! formulas. These have no cases: they hold below, at and above k = 1.

use std::cell::RefCell;
use std::collections::BTreeMap;

use crate::number::{Ball, Elementary, Interval, Model, Number, Precise};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Jacobi {
    Sn,
    Cn,
    Dn,
    Epsilon,
    Am,
}

/// sn, cn, dn, epsilon and, if it was asked for, am.
type Values<C> = Vec<C>;

/// A cache of the argument, the modulus and the values, under a key made of their leading digits.
type Memory<C> = RefCell<BTreeMap<[u64; 3], (C, C, Values<C>)>>;

const REMEMBERED_BALLS: usize = 4096;
const REMEMBERED_MODELS: usize = 32;

/// The precision, in bits, for an argument that is a whole interval, and so gains nothing from more. Tuned choices.
const WIDE_BALL_BITS: u32 = 63;
const WIDE_MODEL_BITS: u32 = 16;
/// How often the bounds over such an interval are narrowed, each with the help of the others. A tuned choice.
const NARROWINGS: usize = 3;
/// Above this radius of the argument, the bounds that hold everywhere replace the value at its centre. A tuned choice.
const LARGE_RADIUS: f64 = 0.5;

/// Above this value of |u|·max(1, k), the result is unknown. That caps the number of halvings.
const LARGEST_REACH: f64 = 1e15;
/// The argument is halved to below 2⁻ˢ. The *smallness* s is √bits, which balances halvings against terms of the
/// series, but is at most this. A tuned choice.
const MOST_SMALLNESS: i32 = 20;
/// Extra working precision, for what the doublings lose. Tuned choices.
const GUARD_BITS_PER_HALVING: u32 = 2;
const GUARD_BITS: u32 = 8;
/// Error bounds are `f64`s, whose normal range ends at 2⁻¹⁰²², so more bits than this would not show.
const MOST_BITS: u32 = 1020;
/// Keeps a bound that is computed in plain `f64` on the safe side of its rounding.
const SAFETY: f64 = 0.99;

thread_local! {
    /// Values are cached, since a series of any one function needs the others at the same argument, and a grid
/// of parameters meets each modulus many times.
    static BALLS: Memory<Ball> = const { RefCell::new(BTreeMap::new()) };
    static MODELS: Memory<Model> = const { RefCell::new(BTreeMap::new()) };
}

pub(super) fn value<T: Number>(which: Jacobi, argument: &T, modulus: &T::Precise) -> T {
    let with_amplitude = which == Jacobi::Am;
    let of_models = |u: &Model, modulus: &Model| {
        MODELS.with(|memory| remembered(memory, REMEMBERED_MODELS, u, modulus, with_amplitude))
    };
    if let Some(u) = argument.varying() {
        let modulus = modulus.varying().cloned().unwrap_or_else(|| u.holding(&modulus.to_ball()));
        return argument.holding_model(of_models(u, &modulus).swap_remove(which as usize));
    }
    let u = argument.to_ball();
    let centre: Values<T> = if let Some(modulus) = modulus.varying() {
        let modulus = if T::WIDE { modulus.with_bits(WIDE_MODEL_BITS) } else { modulus.clone() };
        let values = of_models(&modulus.holding(&u.centre()), &modulus);
        values.into_iter().map(|value| argument.holding_model(value)).collect()
    } else {
        let modulus = modulus.to_ball().with_bits(if T::WIDE { WIDE_BALL_BITS } else { u.bits() });
        let values =
            BALLS.with(|memory| remembered(memory, REMEMBERED_BALLS, &u.centre(), &modulus, with_amplitude));
        values.iter().map(|value| argument.holding(value)).collect()
    };
    let m = modulus.bounds().square();
    let reach = Interval::new(-u.radius(), u.radius());
    let around = |index: usize, slope: Interval| centre[index].bounds().add(&slope.mul(&reach));

    // Bounds that hold everywhere, narrowed by the mean value theorem.
    let unit = Interval::new(-1.0, 1.0);
    let mut dn = if m.high < 1.0 {
        Interval::new(Interval::point(1.0).sub(&m).apply(Elementary::Sqrt).low, 1.0)
    } else {
        unit
    };
    let (mut sn, mut cn) = (unit, unit);
    for _ in 0..if T::WIDE { NARROWINGS } else { 0 } {
        sn = sn.meet(around(0, cn.mul(&dn)));
        cn = cn.meet(around(1, sn.mul(&dn)));
        dn = dn.meet(around(2, m.mul(&sn).mul(&cn)));
    }
    let slope = [cn.mul(&dn), sn.mul(&dn), m.mul(&sn).mul(&cn), dn.square(), dn][which as usize];
    match [sn, cn, dn].get(which as usize) {
        Some(range) if T::WIDE || u.radius() > LARGE_RADIUS => {
            argument.holding(&range.to_ball().with_bits(u.bits()))
        }
        _ => centre[which as usize].widen(slope.magnitude() * u.radius()),
    }
}

fn remembered<C: Precise>(
    memory: &Memory<C>,
    most: usize,
    u: &C,
    modulus: &C,
    with_amplitude: bool,
) -> Values<C> {
    let mut recent = memory.borrow_mut();
    let key = [
        u.magnitude().to_bits(),
        modulus.magnitude().to_bits(),
        2 * u64::from(u.bits()) + u64::from(with_amplitude),
    ];
    if let Some((.., values)) = recent.get(&key).filter(|(at, k, _)| at.same_as(u) && k.same_as(modulus)) {
        return values.clone();
    }
    if recent.len() == most {
        recent.clear();
    }
    let values = by_doubling(u, modulus, with_amplitude);
    recent.insert(key, (u.clone(), modulus.clone(), values.clone()));
    values
}

fn by_doubling<C: Precise>(u: &C, modulus: &C, with_amplitude: bool) -> Values<C> {
    let bits = u.bits();
    let reach = u.magnitude() * modulus.magnitude().max(1.0);
    if reach > LARGEST_REACH {
        return vec![u.unknown(); 5];
    }
    let smallness = (f64::from(bits).sqrt() as i32).min(MOST_SMALLNESS);
    let halvings = (libm::frexp(reach).1 + smallness).max(0);
    let working = (bits + GUARD_BITS_PER_HALVING * halvings as u32 + GUARD_BITS).min(MOST_BITS);
    let m = modulus.with_bits(working).square();
    let start = u.with_bits(working).times(libm::scalbn(1.0, -halvings));
    let [mut s, mut c, mut d, mut epsilon] = near_zero(&start, &m, smallness);

    // For k ≤ 1 the amplitude is followed through the doublings, since it can pass any number of turns.
    // For k > 1, cn is positive and the amplitude stays within a right angle, so sn and cn give it at the end.
    let winds = modulus.bounds().magnitude() <= 1.0;
    let mut amplitude = (with_amplitude && winds).then(|| s.apply(Elementary::Asin));
    for _ in 0..halvings {
        let (ss, cc, dd, sc) = (s.square(), c.square(), d.square(), s.mul(&c));
        if let Some(angle) = &mut amplitude {
            // tan(am(2u)/2) = tan(am u)·dn u, written as a correction that never passes a right angle.
            let turn = sc.mul(&d.sub(&d.like(1.0))).div(&cc.add(&ss.mul(&d)));
            *angle = angle.add(&turn.apply(Elementary::Atan)).times(2.0);
        }
        let (ssdd, mss) = (ss.mul(&dd), m.mul(&ss));
        let denominator = cc.add(&ssdd);
        s = sc.mul(&d).times(2.0).div(&denominator);
        c = cc.sub(&ssdd).div(&denominator);
        d = dd.sub(&mss.mul(&cc)).div(&denominator);
        epsilon = epsilon.times(2.0).sub(&mss.mul(&s));
    }
    if with_amplitude && !winds {
        // am = 2·atan(sn/(1 + cn)) holds while |am| < π. The modulus's enclosure may reach below 1, and there the
        // amplitude reaches π at u = 2K, which is above π and above ln(16/(1 − m)).
        let below_one = m.like(1.0).sub(&m).bounds().high;
        let is_below_pi = below_one <= 0.0
            || u.magnitude() < SAFETY * libm::log(16.0 / below_one).max(std::f64::consts::PI);
        amplitude = Some(if is_below_pi {
            s.div(&c.add(&c.like(1.0))).apply(Elementary::Atan).times(2.0)
        } else {
            u.unknown()
        });
    }
    [s, c, d, epsilon].into_iter().chain(amplitude).map(|value| value.with_bits(bits)).collect()
}

/// sn, cn, dn and epsilon where r = |u|·max(1, k) is at most 2^−smallness.
///
/// The terms of order n of the first three are at most rⁿ. Once sn is scaled by max(1, k), the derivative of each is
/// at most a product of the other two. So their Taylor coefficients are at most those of the solution of y′ = y²,
/// y(0) = 1, which is Σ rⁿ. Epsilon's are no larger, being ∫dn².
fn near_zero<C: Precise>(u: &C, m: &C, smallness: i32) -> [C; 4] {
    let pairs = u.ball_bits() as usize / (2 * smallness as usize) + 1;
    // Only every other term is not zero: s[i] is of order 2i + 1, and c[i] and d[i] of order 2i.
    let mut s = Vec::new();
    let mut c = vec![u.like(1.0)];
    let mut d = vec![u.like(1.0)];
    let mut epsilon = Vec::new();
    let integrated = |a: &[C], b: &[C], i: usize, order: usize| {
        let mut sum = u.sum();
        (0..=i).for_each(|j| C::add_product(&mut sum, &a[j], &b[i - j]));
        C::total(sum).mul(u).over(order)
    };
    for i in 0..pairs {
        s.push(integrated(&c, &d, i, 2 * i + 1));
        epsilon.push(integrated(&d, &d, i, 2 * i + 1));
        let next_d = integrated(&s, &c, i, 2 * i + 2).mul(m).neg();
        c.push(integrated(&s, &d, i, 2 * i + 2).neg());
        d.push(next_d);
    }
    let tail = if u.is_zero() {
        0.0
    } else {
        libm::scalbn(2.0, -smallness * (2 * pairs as i32 + 1)).max(f64::MIN_POSITIVE)
    };
    [s, c, d, epsilon]
        .map(|terms| terms.iter().rev().fold(u.like(0.0), |sum, term| sum.add(term)).widen(tail))
}
