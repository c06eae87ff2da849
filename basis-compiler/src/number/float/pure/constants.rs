//! π, ln 2, ψ(1) and the zeta function at even numbers. Each thread keeps the most precise ones that it has needed.

use std::cell::RefCell;
use std::thread::LocalKey;

use super::fixed::{Fixed, round_correctly};
use super::special::digamma_from_1_to_2;
use super::{Float, Round, Rounded};

/// Constants get this many more places than asked for, so that their error is a unit or two, and they are seldom redone.
const SPARE_PLACES: usize = 64;

thread_local! {
    static PI: RefCell<Option<Fixed>> = const { RefCell::new(None) };
    static LN_2: RefCell<Option<Fixed>> = const { RefCell::new(None) };
    static DIGAMMA_OF_1: RefCell<Option<Fixed>> = const { RefCell::new(None) };
    /// ζ(2), ζ(4), …
    static ZETAS: RefCell<Vec<Fixed>> = const { RefCell::new(Vec::new()) };
}

fn kept(
    store: &'static LocalKey<RefCell<Option<Fixed>>>,
    places: usize,
    compute: fn(usize) -> Fixed,
) -> Fixed {
    store.with_borrow_mut(|known| {
        known.take_if(|known| known.places < places + SPARE_PLACES / 2);
        known.get_or_insert_with(|| compute(places + SPARE_PLACES)).with_places(places)
    })
}

/// atan(1/n) or atanh(1/n).
fn of_reciprocal(n: u32, alternates: bool, places: usize) -> Fixed {
    Fixed::whole(1, places).over(n).odd_series(alternates).expect("1/n is under 1/2")
}

/// By Machin's formula.
pub(super) fn pi(places: usize) -> Fixed {
    kept(&PI, places, |places| {
        of_reciprocal(5, true, places).shifted(4).sub(&of_reciprocal(239, true, places).shifted(2))
    })
}

pub(super) fn ln_2(places: usize) -> Fixed {
    kept(&LN_2, places, |places| of_reciprocal(3, false, places).shifted(1))
}

/// The negative of Euler's constant. The Bessel functions of the second kind need it for every value.
pub(super) fn digamma_of_1(places: usize) -> Fixed {
    kept(&DIGAMMA_OF_1, places, |places| digamma_from_1_to_2(&Fixed::whole(1, places)).expect("1 is exact"))
}

/// From ζ(2) = π²/6 and (n + ½)·ζ(2n) = Σₖ ζ(2k)·ζ(2n − 2k), for k from 1 to n − 1.
fn zeta_of_twice(n: usize, places: usize) -> Fixed {
    ZETAS.with_borrow_mut(|zetas| {
        if zetas.first().is_none_or(|first| first.places < places + SPARE_PLACES / 2) {
            let pi = pi(places + SPARE_PLACES);
            *zetas = vec![pi.mul(&pi).over(6_u8)];
        }
        while zetas.len() < n {
            let products = zetas.iter().zip(zetas.iter().rev()).map(|(a, b)| a.mul(b));
            let sum = products.fold(Fixed::whole(0, zetas[0].places), |sum, product| sum.add(&product));
            zetas.push(sum.shifted(1).over(2 * zetas.len() + 3));
        }
        zetas[n - 1].with_places(places)
    })
}

impl Float {
    pub(crate) fn pi(bits: u32) -> Rounded<Self> {
        round_correctly(bits, Round::Nearest, 0, |places| Some((pi(places), 0)))
    }

    pub(crate) fn zeta_of_twice(n: u32, bits: u32) -> Rounded<Self> {
        round_correctly(bits, Round::Nearest, 0, |places| Some((zeta_of_twice(n as usize, places), 0)))
    }
}
