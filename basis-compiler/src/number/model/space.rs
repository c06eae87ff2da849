//! What all the models over one box share: the numbering of their terms, and room to add them up.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::accumulator::Scratch;
use crate::common::limits::Work;

/// The most products of powers that a space may number. With many variables, this lowers their degrees.
const MOST_KEYS: usize = 1 << 17;

/// A product of powers of the variables is numbered by a *key*, whose digits are the exponents. The digits
/// have room for twice the degree, so that keys add when terms are multiplied.
pub(crate) struct Space {
    pub(super) degrees: Vec<usize>,
    pub(super) strides: Vec<usize>,
    /// The variable that measures the distance from a degenerate end. It is the key's top digit.
    pub(super) degenerate: Option<usize>,
    /// How many of that variable's lowest powers may cancel. Models keep their coefficients with extra precision.
    pub(super) depth: i32,
    /// The variable whose powers stand for the members of a [`Group`](crate::number::Group).
    pub(super) shared: Cell<Option<usize>>,
    /// For each key, a variable whose exponent in it is above that variable's degree, if there is one.
    pub(super) excess: Vec<Option<u8>>,
    pub(super) scratch: RefCell<Scratch>,
    pub(super) work: Work,
    /// For each variable, the largest fraction of a model that was lost by cutting its series short.
    pub(super) truncated: RefCell<Vec<f64>>,
    /// For each variable, how much it moved the models whose sign could not be told.
    pub(super) unsettled: RefCell<Vec<f64>>,
}

impl Space {
    /// `degenerate` gives that variable, and the number of its powers that may cancel.
    pub(crate) fn new(mut degrees: Vec<usize>, degenerate: Option<(usize, i32)>, work: &Work) -> Rc<Self> {
        let (degenerate, depth) = degenerate.map_or((None, 0), |(variable, depth)| (Some(variable), depth));
        // Products with different leading powers are aligned by raising the degenerate variable's exponent by up to
        // its degree. So its digit needs room for three times the degree.
        let radix = |degrees: &[usize], variable: usize| {
            degrees[variable] * if degenerate == Some(variable) { 3 } else { 2 } + 1
        };
        let keys = |degrees: &[usize]| {
            (0..degrees.len()).map(|variable| radix(degrees, variable)).product::<usize>()
        };
        while keys(&degrees) > MOST_KEYS {
            if let Some(highest) = degrees.iter_mut().max() {
                *highest -= 1;
            }
        }
        let mut order: Vec<usize> = (0..degrees.len()).collect();
        order.sort_by_key(|&variable| (degenerate == Some(variable), degrees[variable]));
        let mut strides = vec![0; degrees.len()];
        let mut excess = vec![None];
        for variable in order {
            strides[variable] = excess.len();
            excess = excess.repeat(degrees[variable] + 1);
            excess.resize(strides[variable] * radix(&degrees, variable), Some(variable as u8));
        }
        work.spend(excess.len() / 8);
        Rc::new(Self {
            scratch: RefCell::new(Scratch::new(excess.len())),
            truncated: RefCell::new(vec![0.0; degrees.len()]),
            unsettled: RefCell::new(vec![0.0; degrees.len()]),
            work: work.clone(),
            shared: Cell::new(None),
            degrees,
            strides,
            degenerate,
            depth,
            excess,
        })
    }

    /// The step in the key for one power of the degenerate variable. Without one, it is above every key.
    pub(super) fn layer(&self) -> usize {
        match self.degenerate {
            Some(variable) => self.strides[variable],
            None => self.excess.len(),
        }
    }

    pub(super) fn exponent(&self, key: usize, variable: usize) -> usize {
        let digits = key / self.strides[variable];
        if self.degenerate == Some(variable) { digits } else { digits % (2 * self.degrees[variable] + 1) }
    }

    /// For each variable, the largest fraction of a model that was lost by cutting its series short.
    pub(crate) fn truncated(&self) -> Vec<f64> {
        self.truncated.borrow().clone()
    }

    /// For each variable, how much it moved the models whose sign could not be told.
    pub(crate) fn unsettled(&self) -> Vec<f64> {
        self.unsettled.borrow().clone()
    }
}
