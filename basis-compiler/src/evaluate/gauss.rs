//! Enclosures of the nodes and weights of Gauss–Legendre quadrature.

use crate::number::{Ball, Number, Precise, SLACK};

/// Nodes in (−1, 1), each with its weight.
pub(super) type Rule = Vec<(Ball, Ball)>;

/// The Legendre polynomial of `degree` at `x`, and its slope.
fn legendre(degree: usize, x: &Ball) -> (Ball, Ball) {
    let (mut before, mut value) = (x.like(1.0), x.clone());
    for n in 1..degree {
        let next = value.mul(x).times((2 * n + 1) as f64).sub(&before.times(n as f64)).over(n + 1);
        (before, value) = (value, next);
    }
    let slope = before.sub(&value.mul(x)).times(degree as f64).div(&x.like(1.0).sub(&x.square()));
    (value, slope)
}

/// A ball that holds a zero of the Legendre polynomial, by Newton's method.
///
/// It should be zero number `index` from the top, but that is not proved. So [`rule`] checks that all are distinct.
fn zero(degree: usize, index: usize, bits: u32) -> Ball {
    /// Each step about doubles the right bits, so this is ample for the highest precision.
    const MOST_STEPS: usize = 16;
    let n = degree as f64;
    // Tricomi's estimate of the zero.
    let angle = std::f64::consts::PI * (index as f64 + 0.75) / (n + 0.5);
    let mut x = Ball::new((1.0 - (n - 1.0) / (8.0 * n * n * n)) * libm::cos(angle), bits);
    for _ in 0..MOST_STEPS {
        let (value, slope) = legendre(degree, &x);
        let step = value.div(&slope);
        if !step.is_nonzero() {
            // The slope over the value is Σ 1/(x − zero), so one zero is within this distance.
            return x.widen(n * step.magnitude() * SLACK);
        }
        x = x.sub(&step).centre();
    }
    x.unknown()
}

/// The rule with an even `count` of nodes, unless its nodes cannot be told apart.
pub(super) fn rule(count: usize, bits: u32) -> Option<Rule> {
    // The recurrence widens a ball by under 1.3 bits a step, and it runs twice: for the node and for its weight.
    const LOST_BITS_PER_NODE: u32 = 3;
    const GUARD_BITS: u32 = 16;
    /// A little under [`Ball::MOST_BITS`].
    const MOST_BITS: u32 = 1000;
    let fine = (bits + LOST_BITS_PER_NODE * count as u32 + GUARD_BITS).min(MOST_BITS);
    let nodes: Vec<Ball> = (0..count / 2).map(|index| zero(count, index, fine)).collect();
    let below = nodes.iter().skip(1).cloned().chain([Ball::new(0.0, fine)]);
    let are_apart = nodes.iter().zip(below).all(|(node, below)| node.sub(&below).bounds().low > 0.0);
    let mirrored = |node: &Ball| {
        let (_, slope) = legendre(count, node);
        let divisor = node.like(1.0).sub(&node.square()).mul(&slope.square());
        let weight = node.like(2.0).div(&divisor).with_bits(bits);
        let node = node.with_bits(bits);
        [(node.neg(), weight.clone()), (node, weight)]
    };
    are_apart.then(|| nodes.iter().flat_map(mirrored).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::common::limits::PRECISIONS;

    #[test]
    fn a_rule_is_exact_below_twice_its_nodes_and_errs_within_its_bound_there() {
        for (count, bits) in [(2, PRECISIONS[0]), (24, PRECISIONS[0]), (80, PRECISIONS[4])] {
            let rule = rule(count, bits).unwrap();
            let error = |power: usize| {
                let term =
                    |(node, weight): &(Ball, Ball)| (0..power).fold(weight.clone(), |term, _| term.mul(node));
                rule.iter().map(term).fold(Ball::new(2.0, bits).over(power + 1), |rest, term| rest.sub(&term))
            };
            for power in [0, count, 2 * count - 2] {
                assert!(
                    !error(power).is_nonzero()
                        && error(power).radius() < libm::scalbn(1.0, 10 - bits.min(700) as i32)
                );
            }
            let fraction = error(2 * count).to_f64() / libm::scalbn(std::f64::consts::PI, -2 * count as i32);
            assert!((0.9..1.0).contains(&fraction), "{count} nodes: {fraction}");
        }
    }
}
