//! Spline spaces, and the curves and surfaces on them.

mod awkward_knots;
mod curves;
mod editing;
mod end_conditions;
mod interpolation;
mod reference;
mod spaces;
mod stored;
mod surfaces;
mod tension;

use basis_catalog::{CBezier3, Cubic, HBezier4, Tension};
use basis_core::nalgebra::Point2;
use basis_core::{Bernstein, Error, Functions, SplineSpace};
use proptest::prelude::*;

fn cubic(_: f64, _: f64) -> Result<Cubic, Error> {
    Ok(Cubic::default())
}

/// A member of one of several families that can be cut anywhere.
fn member(kind: usize, length: f64) -> Result<Functions, Error> {
    Ok(match kind {
        0 => Bernstein::new(2)?.as_ref().clone(),
        1 => Bernstein::new(7)?.as_ref().clone(),
        2 => Cubic::default().as_ref().clone(),
        3 => CBezier3::new(length)?.as_ref().clone(),
        4 => HBezier4::new(3.0 * length)?.as_ref().clone(),
        _ => Tension::new(200.0 * length)?.as_ref().clone(),
    })
}

/// A space with any mix of spans, from 1e-9 to 1 long, and any smoothness below the lesser degree.
#[derive(Clone, Debug)]
struct Mixture {
    breaks: Vec<f64>,
    kinds: Vec<usize>,
    space: SplineSpace,
}

impl Mixture {
    fn any() -> impl Strategy<Value = Self> {
        let span = (prop_oneof![-1.0..0.0, -9.0..0.0], 0..6_usize, prop_oneof![Just(0), 0..9]);
        (prop::collection::vec(span, 1..8), any::<bool>()).prop_map(|(spans, is_periodic)| {
            let mut breaks = vec![-0.5];
            spans.iter().for_each(|span| breaks.push(breaks[breaks.len() - 1] + 10_f64.powf(span.0)));
            let kinds: Vec<usize> = spans.iter().map(|span| span.1).collect();
            let bases: Vec<Functions> = breaks
                .windows(2)
                .zip(&kinds)
                .map(|(ends, &kind)| member(kind, ends[1] - ends[0]).unwrap())
                .collect();
            let join = |span: usize| {
                (bases[span].count().min(bases[(span + 1) % bases.len()].count()) as i32 - 2 - spans[span].2)
                    .max(-1)
            };
            let joins: Vec<i32> = (0..spans.len() - usize::from(!is_periodic)).map(join).collect();
            let make = if is_periodic { SplineSpace::periodic } else { SplineSpace::clamped };
            Self { space: make(&breaks, bases, &joins).unwrap(), breaks, kinds }
        })
    }

    fn family(&self) -> impl Fn(f64, f64) -> Result<Functions, Error> {
        |from, to| member(self.kinds[self.breaks.partition_point(|&t| t <= from) - 1], to - from)
    }

    /// Places on every span, from its start on.
    fn places(&self) -> Vec<f64> {
        let within =
            |ends: &[f64]| [0.0, 0.003, 0.4, 0.97].map(|fraction| ends[0] + fraction * (ends[1] - ends[0]));
        self.breaks.windows(2).flat_map(within).collect()
    }
}

/// Points in the unit square, in no order.
fn scattered(count: usize) -> Vec<Point2<f64>> {
    (1..=count)
        .map(|index| Point2::new(index as f64 * 0.754_877_67, index as f64 * 0.569_840_29).map(f64::fract))
        .collect()
}

#[track_caller]
fn assert_says<T: std::fmt::Debug>(result: Result<T, Error>, phrase: &str) {
    let text = result.unwrap_err().to_string();
    assert!(text.contains(phrase), "{text}");
}
