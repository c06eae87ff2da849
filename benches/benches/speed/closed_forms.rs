//! Each family as its paper gives it, written as well as `f64` allows: constants are computed once, and
//! one transcendental call serves both t and 1 − t where an identity permits.

use std::f64::consts::{FRAC_PI_2, PI};

use spec_math::cephes64::{ellpj, ellpk, fresnl, j0, j1};

/// The symmetric basis of 1 − t, f(1 − t), f(t), t with end slope `d`. `both` gives f(t) and f(1 − t).
fn symmetric(both: impl Fn(f64) -> (f64, f64), slopes: [f64; 2], d: f64) -> impl Fn(f64) -> [f64; 4] {
    let (start, end) = both(0.0);
    let rise = end - start;
    let [p, q] = slopes.map(|slope| slope - rise);
    let solve =
        |first: f64, last: f64| [p * first - q * last, q * first - p * last].map(|x| x / (p * p - q * q));
    let (outer, inner) = (solve(-1.0, d - 1.0), solve(0.0, -d));
    move |t| {
        let (f, mirror) = both(t);
        let (g, h) = (f - start - rise * t, mirror - end + rise * t);
        [
            1.0 - t + outer[0] * h + outer[1] * g,
            inner[0] * h + inner[1] * g,
            inner[0] * g + inner[1] * h,
            t + outer[0] * g + outer[1] * h,
        ]
    }
}

/// The same, with the slope at which the last function has a triple zero. `bends` are f″(0) and f″(1).
fn bernstein(
    both: impl Fn(f64) -> (f64, f64),
    slopes: [f64; 2],
    bends: [f64; 2],
) -> impl Fn(f64) -> [f64; 4] {
    let (start, end) = both(0.0);
    let [p, q] = slopes.map(|slope| slope - (end - start));
    symmetric(both, slopes, 1.0 - (bends[1] * q + bends[0] * p) / (bends[1] * p + bends[0] * q))
}

/// sn, cn and dn of u for the parameter m, by Cephes.
pub fn cephes(u: f64, m: f64) -> [f64; 3] {
    let (sn, cn, dn, _) = ellpj(u, m);
    [sn, cn, dn]
}

/// One call for each point, by sn(K − u) = cn(u)/dn(u).
pub fn jacobi(functions: impl Fn(f64, f64) -> [f64; 3], m: f64, d: f64) -> impl Fn(f64) -> [f64; 4] {
    let quarter = ellpk(1.0 - m);
    let both = move |t| {
        let [sn, cn, dn] = functions(quarter * t, m);
        (sn, cn / dn)
    };
    symmetric(both, [quarter, 0.0], d)
}

/// Two calls for each point, as Eq. 76 is printed.
pub fn jacobi_as_printed(
    functions: impl Fn(f64, f64) -> [f64; 3],
    m: f64,
    d: f64,
) -> impl Fn(f64) -> [f64; 4] {
    let quarter = ellpk(1.0 - m);
    symmetric(
        move |t| (functions(quarter * t, m)[0], functions(quarter * (1.0 - t), m)[0]),
        [quarter, 0.0],
        d,
    )
}

pub fn jacobi_quadratic(k: f64) -> impl Fn(f64) -> [f64; 3] {
    let quarter = ellpk(1.0 - k * k);
    move |t| {
        let [sn, cn, _] = cephes(quarter * t, k * k);
        [1.0 - sn, sn + cn - 1.0, 1.0 - cn]
    }
}

pub fn multiquadric(c: f64, d: f64) -> impl Fn(f64) -> [f64; 4] {
    symmetric(
        move |t| ((c * c + t * t).sqrt(), (c * c + (1.0 - t) * (1.0 - t)).sqrt()),
        [0.0, c.hypot(1.0).recip()],
        d,
    )
}

pub fn eck(c: f64) -> impl Fn(f64) -> [f64; 4] {
    multiquadric(c, (c * (c.hypot(1.0) + 2.0 * c) + 1.0) / (c * c.hypot(1.0)))
}

/// sinh(αt) and sinh(α(1 − t)) from one exponential.
fn sinh_both(alpha: f64) -> impl Fn(f64) -> (f64, f64) {
    let (whole, inverse) = (alpha.exp(), (-alpha).exp());
    move |t| {
        let up = (alpha * t).exp();
        let down = up.recip();
        (0.5 * (up - down), 0.5 * (whole * down - inverse * up))
    }
}

pub fn h_bezier(alpha: f64) -> impl Fn(f64) -> [f64; 4] {
    bernstein(sinh_both(alpha), [alpha, alpha * alpha.cosh()], [0.0, 1.0])
}

pub fn c_bezier(alpha: f64) -> impl Fn(f64) -> [f64; 4] {
    // About the middle, the sine and the cosine stay independent for every α.

    let both = move |t: f64| {
        let (sin, cos) = (alpha * (t - 0.5)).sin_cos();
        (cos + sin, cos - sin)
    };
    let (sin, cos) = (alpha / 2.0).sin_cos();
    bernstein(both, [alpha * (cos + sin), alpha * (cos - sin)], [sin - cos, -sin - cos])
}

pub fn trigonometric(t: f64) -> [f64; 3] {
    let (sin, cos) = (FRAC_PI_2 * t).sin_cos();
    [1.0 - sin, sin + cos - 1.0, 1.0 - cos]
}

pub fn cth(lambda0: f64, lambda1: f64) -> impl Fn(f64) -> [f64; 4] {
    let (sinh, factor) = (sinh_both(1.0), 0.5 / (1.0_f64.cosh() - 1.0));
    move |t| {
        let ((sin, cos), (up, down), s) = ((FRAC_PI_2 * t).sin_cos(), sinh(t), 1.0 - t);
        let first = (1.0 - lambda0) * (0.5 * s - cos * PI.recip()) + lambda0 * factor * (down - s);
        let last = (1.0 - lambda1) * (0.5 * t - sin * PI.recip()) + lambda1 * factor * (up - t);
        [first, s - 2.0 * first + last, t + first - 2.0 * last, last]
    }
}

pub fn quadratic_trig(lambda: f64, mu: f64) -> impl Fn(f64) -> [f64; 4] {
    move |t| {
        let (s, c) = (FRAC_PI_2 * t).sin_cos();
        [
            (1.0 - s) * (1.0 + (1.0 - lambda) * s),
            lambda * s * (1.0 - s),
            mu * c * (1.0 - c),
            (1.0 - c) * (1.0 + (1.0 - mu) * c),
        ]
    }
}

pub fn rational(w: f64) -> impl Fn(f64) -> [f64; 3] {
    move |t| {
        let terms = [(1.0 - t) * (1.0 - t), 2.0 * w * t * (1.0 - t), t * t];
        let inverse = (terms[0] + terms[1] + terms[2]).recip();
        terms.map(|term| term * inverse)
    }
}

pub fn cubic(t: f64) -> [f64; 4] {
    let s = 1.0 - t;
    [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t]
}

pub fn bessel() -> impl Fn(f64) -> [f64; 4] {
    bernstein(
        |t| (j0(2.0 * t), j0(2.0 - 2.0 * t)),
        [0.0, -2.0 * j1(2.0)],
        [-2.0, 2.0 * j1(2.0) - 4.0 * j0(2.0)],
    )
}

/// The angle is 2·asin(sn(t, 1/2)/2).
pub fn pendulum() -> impl Fn(f64) -> [f64; 4] {
    let angle = |t: f64| 2.0 * (0.5 * cephes(t, 0.25)[0]).asin();
    bernstein(move |t| (angle(t), angle(1.0 - t)), [1.0, cephes(1.0, 0.25)[1]], [0.0, 1.0])
}

/// Barycentric coordinates in the triangle of the end tangents.
pub fn clothoid() -> impl Fn(f64) -> [f64; 3] {
    let [(first, start), (last, end)] =
        [0.25_f64, 1.0].map(|t| ((t * t).sin_cos(), fresnl(t / FRAC_PI_2.sqrt())));
    let height = |(sin, cos): (f64, f64), from: (f64, f64), to: (f64, f64)| {
        (to.0 - from.0) * cos - (to.1 - from.1) * sin
    };
    let (outer, inner) = (height(last, end, start).recip(), height(first, start, end).recip());
    move |t| {
        let point = fresnl(t / FRAC_PI_2.sqrt());
        let (a, c) = (height(last, end, point) * outer, height(first, start, point) * inner);
        [a, 1.0 - a - c, c]
    }
}

/// From decaying exponentials, which do not overflow at any tension.
pub fn tension(alpha: f64) -> impl Fn(f64) -> [f64; 4] {
    let decay = (-alpha).exp();
    let both = move |t: f64| ((-alpha * (1.0 - t)).exp(), (-alpha * t).exp());
    bernstein(both, [alpha * decay, alpha], [decay, 1.0])
}

pub fn modified_sine(t: f64) -> [f64; 2] {
    let (start, size, angle) = match t {
        ..0.125 => (0.0, 0.25, 4.0 * PI * t),
        ..0.875 => (2.0, 2.25, PI / 3.0 * (4.0 * t + 1.0)),
        _ => (4.0, 0.25, 4.0 * PI * t),
    };
    let rise = (start + PI * t - size * angle.sin()) * (4.0 + PI).recip();
    [1.0 - rise, rise]
}

/// Divided differences of t^r at r = 0, 1.5, 2.5 and 4.
pub fn gelfond(t: f64) -> [f64; 4] {
    let low = t * t.sqrt();
    let (middle, high) = (low * t, t * t * (t * t));
    let (rising, falling) = (4.0 * (low - middle), 8.0 / 3.0 * (middle - high));
    [1.0 - rising - high, rising - falling, falling, high]
}

pub fn q_bezier(shapes: [f64; 9]) -> impl Fn(f64) -> [f64; 10] {
    const BINOMIALS: [f64; 10] = [1.0, 9.0, 36.0, 84.0, 126.0, 126.0, 84.0, 36.0, 9.0, 1.0];
    let mut padded = [0.0; 11];
    padded[1..10].copy_from_slice(&shapes);
    move |t| {
        let (mut rising, mut falling) = ([1.0; 10], [1.0; 10]);
        for i in 1..10 {
            (rising[i], falling[i]) = (rising[i - 1] * t, falling[i - 1] * (1.0 - t));
        }
        std::array::from_fn(|i| {
            rising[i] * falling[9 - i] * (BINOMIALS[i] + padded[i] * (1.0 - t) - padded[i + 1] * t)
        })
    }
}

pub fn alpha_beta(alpha: f64, beta: f64) -> impl Fn(f64) -> [f64; 4] {
    move |t| {
        let (first, last, step) = ((1.0 - t).powf(alpha), t.powf(beta), t * t * (3.0 - 2.0 * t));
        [first, 1.0 - step - first, step - last, last]
    }
}

pub fn trapezoid(blend: f64) -> impl Fn(f64) -> [f64; 2] {
    let half = 0.5 / (blend * (1.0 - blend));
    move |t| {
        let rise = match t {
            _ if t < blend => half * t * t,
            _ if t < 1.0 - blend => half * blend * (2.0 * t - blend),
            _ => 1.0 - half * (1.0 - t) * (1.0 - t),
        };
        [1.0 - rise, rise]
    }
}

pub fn tukey(fraction: f64) -> impl Fn(f64) -> [f64; 1] {
    let frequency = 2.0 * PI / fraction;
    move |t| {
        let distance = t.min(1.0 - t);
        [if distance < fraction / 2.0 { 0.5 - 0.5 * (frequency * distance).cos() } else { 1.0 }]
    }
}
