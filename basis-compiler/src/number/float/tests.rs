//! The two back ends share no code, and must agree in every bit.

use proptest::prelude::*;

use super::{Round, Rounded, gmp, pure};
use crate::number::tests::FUNCTIONS;
use crate::testing::seeded;

const ROUNDS: [Round; 3] = [Round::Nearest, Round::Down, Round::Up];

/// Runs the same code on each back end, as `Float` and `Fraction`, and compares the lists of results that it gives.
macro_rules! assert_agree {
    ($results:expr) => {
        let [by_gmp, by_pure] = [assert_agree!(gmp, $results), assert_agree!(pure, $results)];
        assert!(!by_gmp.is_empty() && by_gmp.len() == by_pure.len());
        for (index, (expected, found)) in by_gmp.iter().zip(&by_pure).enumerate() {
            assert_eq!(found, expected, "result {index}");
        }
    };
    ($back_end:ident, $results:expr) => {{
        #[allow(unused_imports)]
        use $back_end::{Float, Fraction};
        let described = |Rounded { value, is_exact }: Rounded<Float>| {
            let doubles = ROUNDS.map(|round| value.to_f64(round));
            // A digit for every three bits tells any two numbers apart.
            let digits = || value.decimal(value.bits() as usize / 3 + 2);
            doubles[0].is_finite().then(|| {
                format!("{doubles:?} {:?} {is_exact}", (value.is_zero() || doubles[0] != 0.0).then(digits))
            })
        };
        $results.into_iter().map(described).collect::<Vec<_>>()
    }};
}

/// A number as a double, times 1 plus a small part, so that it may fill its precision or be a short one.
macro_rules! number {
    ($parts:expr, $bits:expr) => {{
        let (size, part): (f64, f64) = $parts;
        Float::new(part, $bits)
            .value
            .over(3)
            .value
            .add_f64(1.0, $bits, Round::Nearest)
            .value
            .times(size)
            .value
    }};
}

fn parts(least_power: i32, most_power: i32) -> impl Strategy<Value = (f64, f64)> {
    let size = prop_oneof![
        3 => -4.0..4.0,
        2 => (-8..9).prop_map(|half| f64::from(half) / 2.0),
        2 => (-1.0..1.0, least_power..most_power).prop_map(|(x, power)| libm::scalbn(x, power)),
    ];
    (size, prop_oneof![Just(0.0), (-1.0..1.0, -300..0).prop_map(|(x, power)| libm::scalbn(x, power))])
}

fn precision() -> impl Strategy<Value = u32> {
    prop_oneof![4 => Just(53), 4 => 54..200_u32, 1 => 200..1020_u32]
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn arithmetic(a in parts(-1074, 1023), b in parts(-200, 200), bits in precision(), other_bits in precision()) {
        assert_agree!({
            let (x, y) = (number!(a, bits), number!(b, other_bits));
            let (mut sum, mut product) = (y.clone(), Float::zero(other_bits));
            let is_exact = sum.add_product(&mut product, &x, &y);
            let order = [x.partial_cmp(&y), x.compare(a.0)].map(|order| Float::new(f64::from(order.unwrap() as i8), 53));
            let fraction = Fraction::from_float(&x).add(&Fraction::integer(7).power(-3)).mul(&Fraction::from_float(&y));
            let mut results = vec![x.add(&y), x.mul(&y), x.div(&y), x.times(b.0), x.over(10), x.with_bits(other_bits)];
            results.extend([Rounded { value: sum, is_exact }, Rounded::exact(x.neg().halved(3)), fraction.to_float(bits)]);
            results.extend(ROUNDS.map(|round| x.sub(&y, other_bits, round)));
            results.extend(ROUNDS.map(|round| x.add_f64(-a.0, bits, round)));
            results.into_iter().chain(order).chain([Float::new(fraction.length().into(), 53)])
        });
    }

    #[test]
    fn elementary_functions(a in prop_oneof![4 => parts(-70, 12), 1 => parts(-1074, 1023)], bits in precision()) {
        assert_agree!(FUNCTIONS.into_iter().flat_map(|function| ROUNDS.map(|round| number!(a, bits).apply(function, round))));
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn special_functions(a in parts(-40, 10), bits in precision(), order in -20..60, n in 1..250_u32) {
        let positive = (a.0.abs().max(1e-9), a.1);
        assert_agree!({
            let x = number!(positive, bits);
            let bessel = [0, order].map(|order| number!(if a.0 == 0.0 { (0.0, 0.0) } else { a }, bits).bessel_j(order * if a.0 == 0.0 { 2 } else { 1 }));
            [x.gamma(), x.digamma(Round::Down), x.digamma(Round::Up), Float::pi(bits), Float::zeta_of_twice(n, bits)].into_iter().chain(bessel)
        });
    }
}
