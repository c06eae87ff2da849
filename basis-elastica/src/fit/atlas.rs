//! A few thousand elastica of every kind, to find starts that the canonical guess would miss.
//!
//! Local minima differ in how the ends curl: by a hook, a loop, or not at all. So the atlas offers its
//! best match from each of several classes of end directions, and not its best few overall.

use std::sync::LazyLock;

use super::Hold;
use super::pendulum::Pendulum;
use super::target::{Target, gauss_rule};
use crate::elliptic::quarter_period;
use crate::outline::turn;
use crate::{Complex, Elastica, Segment, size};

/// Shapes are compared at the nodes of a rule with this many panels.
pub(super) const PANELS: usize = 3;
const NODES: usize = 4 * PANELS;

/// Crowded near 1, where the shape changes fastest.
const MODULI: [f64; 19] = [
    0.2, 0.4, 0.55, 0.68, 0.78, 0.86, 0.92, 0.96, 0.985, 0.996, 0.9994, 0.99995, 1.00005, 1.0006, 1.004,
    1.02, 1.07, 1.2, 1.6,
];
const LENGTHS: [f64; 9] = [2.0, 3.5, 5.0, 6.5, 8.0, 10.0, 12.5, 15.5, 19.0];

// These five are tuned choices.
/// The entries' middles are at most this far apart along the basic elastica.
const MIDDLE_SPACING: f64 = 0.5;
/// The range of turning, in radians, that one class covers.
const CLASS_WIDTH: f64 = 1.5;
/// What a held end's squared miss adds to the score. Pulling the end in moves about a third of the curve with it.
const END_WEIGHT: f64 = 0.3;
/// What a held tangent's squared miss, in radians, adds to the score.
const TANGENT_WEIGHT: f64 = 2e-3;
/// A shorter chord, as a fraction of the length, is too short to turn and scale an entry by.
const LEAST_CHORD: f64 = 0.1;

/// An elastica of length 1 with its centroid at the origin.
struct Entry {
    rate: f64,
    load: Complex,
    /// Each node's point, conjugated, times its weight.
    weighted: [Complex; NODES],
    /// The mean square of its points.
    spread: f64,
    /// The point and the tangent at each end.
    ends: [(Complex, Complex); 2],
    /// How far the tangent turns from the start to the middle, and on to the end, in steps of [`CLASS_WIDTH`].
    class: [i8; 2],
}

impl Entry {
    fn new(elastica: Elastica) -> Self {
        let points: Vec<(Complex, f64)> =
            gauss_rule(PANELS).map(|(fraction, weight)| (elastica.frame(fraction).0, weight)).collect();
        let centroid: Complex = points.iter().map(|(point, weight)| point * weight).sum();
        let angle = |fraction: f64| {
            let s = elastica.s0 + elastica.ell * fraction;
            let sn = crate::elliptic::Jacobi::new(s, elastica.k).sn;
            2.0 * if elastica.k < 1.0 {
                (elastica.k * sn).asin()
            } else {
                crate::elliptic::amplitude(elastica.k * s, elastica.k.recip())
            }
        };
        let Pendulum { rate, load, .. } = Pendulum::of(&Segment::Elastica(elastica));
        Self {
            rate,
            load,
            weighted: std::array::from_fn(|node| (points[node].0 - centroid).conj() * points[node].1),
            spread: points.iter().map(|(point, weight)| (point - centroid).norm_sqr() * weight).sum(),
            ends: [0.0, 1.0]
                .map(|fraction| (elastica.frame(fraction).0 - centroid, elastica.frame(fraction).1)),
            class: [angle(0.5) - angle(0.0), angle(1.0) - angle(0.5)]
                .map(|turn| (turn / CLASS_WIDTH).round() as i8),
        }
    }
}

static ATLAS: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let mut entries = Vec::new();
    for (k, length) in MODULI.into_iter().flat_map(|k| LENGTHS.map(|length| (k, length))) {
        // Each entry is run both ways. Below k = 1, middles over half a period then give every shape; a curve with loops
        // needs them over a whole period.
        let reach = quarter_period(k) * if k < 1.0 { 1.0 } else { 2.0 };
        let steps = (reach / MIDDLE_SPACING).ceil() as i32;
        for (step, ell) in (-steps..steps).flat_map(|step| [(step, length), (step, -length)]) {
            let middle = reach * (f64::from(step) + 0.5) / f64::from(steps);
            entries.push(Entry::new(Elastica {
                k,
                s0: middle - ell / 2.0,
                ell,
                scale: length.recip(),
                phi: 0.0,
                x0: 0.0,
                y0: 0.0,
            }));
        }
    }
    entries
});

/// The best shape of each of the `count` best classes, for a target with [`PANELS`] panels.
pub(super) fn matches(target: &Target, hold: Hold, count: usize) -> Vec<Pendulum> {
    let centroid = target.mean(|node| node.frame.point);
    let points: [Complex; NODES] = std::array::from_fn(|node| target.nodes[node + 1].frame.point - centroid);
    let spread = target.mean(|node| (node.frame.point - centroid).norm_sqr());
    let [from, to] = target.ends();
    let chord = to.point - from.point;
    let mut best: Vec<(&Entry, f64)> = Vec::new();
    // The score that an entry must get under to be among the best.
    let mut bar = f64::INFINITY;
    for entry in ATLAS.iter() {
        let product: Complex = entry.weighted.iter().zip(&points).map(|(own, wanted)| own * wanted).sum();
        // The rotation and scale that fit the entry to the target best, and the mean squared distance that is left.
        let mut factor = product / entry.spread;
        let mut score = spread - product.norm_sqr() / entry.spread;
        if score >= bar {
            continue;
        }
        if hold != Hold::Nothing {
            let misses = [(entry.ends[0].0, from), (entry.ends[1].0, to)]
                .map(|(own, end)| (factor * own - (end.point - centroid)).norm_sqr());
            score += END_WEIGHT * (misses[0] + misses[1]);
            if size(chord) > LEAST_CHORD {
                factor = chord / (entry.ends[1].0 - entry.ends[0].0);
            }
        }
        if hold == Hold::Tangents && score < bar {
            let at_start = turn(from.tangent, factor * entry.ends[0].1);
            let at_end = turn(to.tangent, factor * entry.ends[1].1);
            score += TANGENT_WEIGHT * (at_start.powi(2) + at_end.powi(2));
        }
        if score < bar && best.iter().all(|(other, better)| other.class != entry.class || score < *better) {
            best.retain(|(other, _)| other.class != entry.class);
            best.insert(best.partition_point(|&(_, other)| other < score), (entry, score));
            best.truncate(count);
            bar = best.get(count - 1).map_or(bar, |&(_, worst)| worst);
        }
    }
    best.into_iter().map(|(entry, _)| Pendulum::with_shape(entry.rate, entry.load)).collect()
}
