//! The prover must be able to fail. Faults in whole specs are planted by the workspace's tests.

use basis_runtime::Claim;
use proptest::prelude::*;

use super::{prove, stays_above};
use crate::common::limits::Work;
use crate::number::{Group, Polynomial};
use crate::problem::obligation::Subject;
use crate::testing::{seeded, with_enclosure};

const TRUE_CLAIMS: &str = "param a = 1 where 1 <= a <= 2; space [1, t, sinh(a * t), cosh(a * t)];
    solve b0, b1, b2, b3 {
        b0(0) = 1; b0(1) = 0; D(b0)(1) = 0; D(b0, 2)(1) = 0; b3(t) = b0(1 - t);
        b1(0) = 0; b1(1) = 0; D(b1)(1) = 0; D(b1)(0) = -D(b0)(0);
        b2(0) = 0; b2(1) = 0; D(b2)(0) = 0; D(b2)(1) = -D(b3)(1);
    }
    verify nonnegative, symmetric, linear_precision, independent;";

#[test]
fn one_changed_coefficient_undoes_the_proof_of_each_claim() {
    with_enclosure(TRUE_CLAIMS, |solver, region, mut boxes| {
        let work = &solver.machine.work;
        let unproved = |boxes: &[_]| {
            let proof = prove(solver, region, boxes);
            // The claims are true, so there is no witness against them.
            assert!(proof.witnesses.is_empty());
            proof.gaps.iter().map(|&(claim, _)| claim).collect::<Vec<_>>()
        };
        assert_eq!(unproved(&boxes), []);
        let change = Polynomial::in_last_axis(2, &[[-1e-20, 0.0]]);
        let mut undone = Vec::new();
        for index in 0..boxes[0].patches[0].obligations.len() {
            let old = boxes[0].patches[0].obligations[index].1.polynomial.clone();
            boxes[0].patches[0].obligations[index].1.polynomial =
                Polynomial::combination(&[(1.0, &old), (1.0, &change)], work);
            undone.extend(unproved(&boxes));
            boxes[0].patches[0].obligations[index].1.polynomial = old;
        }
        for claim in [Claim::Nonnegative, Claim::PartitionOfUnity, Claim::Symmetric, Claim::LinearPrecision] {
            assert!(undone.contains(&Subject::Claim(claim)), "{claim}");
        }

        boxes[0].ends[0][0][1] = boxes[0].ends[0][0][0].clone();
        boxes[0].patches.iter_mut().for_each(|patch| patch.functions[1] = patch.functions[0].clone());
        assert!(unproved(&boxes).contains(&Subject::Claim(Claim::Independent)));
    });
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_sign_of_a_bowl_is_told_to_its_last_digits(centre in [-1024..=1024, -1024..=1024], lift in 12..40) {
        // (x − a)² + (y − b)² ± 2^−lift, whose coefficients are exact.
        let [a, b] = centre.map(|steps| f64::from(steps) / 1024.0);
        let bowl = |sign: f64| {
            let constant = a * a + b * b + sign * 0.5_f64.powi(lift);
            Polynomial::from_grid(vec![3, 3], [constant, -2.0 * a, 1.0, -2.0 * b, 0.0, 0.0, 1.0])
        };
        prop_assert!(stays_above(&bowl(1.0), 1e-24, &Group::default(), &Work::for_table()));
        prop_assert!(!stays_above(&bowl(-1.0), 1e-24, &Group::default(), &Work::for_table()));
    }
}
