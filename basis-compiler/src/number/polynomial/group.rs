//! Many parameters on one axis.
//!
//! With an axis each, n parameters would take 2ⁿ coefficients. If the functions are affine in them together, n + 1
//! *slices* are enough. So the first member's axis holds 1 and then each member's variable, in the place of its
//! powers, and the other members' axes hold only 1. An operation that relies only on each basis function being at most
//! 1 in size works unchanged on that axis. One that takes them for powers must go through here.

use super::{Matrix, Polynomial};
use crate::common::limits::Work;
use crate::number::pair::Pair;

/// It is empty for a basis with few parameters.
#[derive(Clone, Debug, Default)]
pub(crate) struct Group {
    pub members: Vec<usize>,
}

impl Group {
    /// The shared axis.
    pub(crate) fn axis(&self) -> Option<usize> {
        self.members.first().copied()
    }

    /// The slice that belongs to a parameter, if it is a member.
    pub(crate) fn slice_of(&self, parameter: usize) -> Option<usize> {
        self.members.iter().position(|&member| member == parameter).map(|position| position + 1)
    }

    /// The number of terms on a member's axis.
    pub(crate) fn terms(&self, parameter: usize) -> Option<usize> {
        self.slice_of(parameter).map(|slice| if slice == 1 { self.members.len() + 1 } else { 1 })
    }

    /// A term's degree in each parameter, from its position on each axis.
    pub(crate) fn degrees(&self, mut positions: Vec<usize>) -> Vec<usize> {
        if let Some(slice @ 1..) = self.axis().map(|axis| std::mem::take(&mut positions[axis])) {
            positions[self.members[slice - 1]] = 1;
        }
        positions
    }

    /// [`Polynomial::restrict`], for any parameter.
    pub(crate) fn restrict(
        &self,
        polynomial: &Polynomial,
        parameter: usize,
        part: [Pair; 2],
        allowed: f64,
        work: &Work,
    ) -> Polynomial {
        match self.axis().zip(self.slice_of(parameter)) {
            None => polynomial.restrict(parameter, part, allowed, work),
            Some((axis, slice)) if slice >= polynomial.shape[axis] || part == [[0.0; 2], [1.0, 0.0]] => {
                polynomial.clone()
            }
            Some((axis, slice)) => polynomial.transform(
                axis,
                &Matrix::affine_in_one(polynomial.shape[axis], slice, part),
                allowed,
                work,
            ),
        }
    }

    /// The polynomial where one parameter's variable is `x`.
    pub(crate) fn at(
        &self,
        polynomial: &Polynomial,
        parameter: usize,
        x: f64,
        allowed: f64,
        work: &Work,
    ) -> Polynomial {
        match self.slice_of(parameter) {
            None => polynomial.at(parameter, &[x], allowed, work),
            Some(_) => self.restrict(polynomial, parameter, [[x, 0.0], [0.0; 2]], allowed, work),
        }
    }

    /// What does not depend on the members, with the whole error, and then the factor of each member's variable.
    pub(crate) fn slices(&self, polynomial: &Polynomial) -> Vec<Polynomial> {
        let Some(axis) = self.axis() else { return vec![polynomial.clone()] };
        let stride = polynomial.stride(axis);
        let count = polynomial.shape[axis];
        let mut shape = polynomial.shape.clone();
        shape[axis] = 1;
        let mut slices = vec![Polynomial { shape, terms: Vec::new(), error: 0.0 }; count];
        for &(place, value) in &polynomial.terms {
            let slice = place / stride % count;
            let place_in_slice = place / stride / count * stride + place % stride;
            slices[slice].terms.push((place_in_slice, value));
        }
        slices[0].error = polynomial.error;
        slices
    }

    /// [`Polynomial::supremum`], over every value of the members.
    pub(crate) fn supremum(&self, polynomial: &Polynomial, allowed: f64, work: &Work) -> f64 {
        if self.members.is_empty() {
            return polynomial.supremum(allowed, work);
        }
        let slices = self.slices(polynomial);
        slices.iter().map(|slice| slice.supremum(allowed / slices.len() as f64, work)).sum::<f64>()
            * crate::number::SLACK
    }

    /// The sum of the sizes of the terms that hold a parameter.
    pub(crate) fn movement(&self, polynomial: &Polynomial, parameter: usize) -> f64 {
        let size = |(own, others): &(f64, f64)| own.abs() + others;
        match self.axis().zip(self.slice_of(parameter)) {
            None => polynomial.spread(parameter).iter().skip(1).map(size).sum(),
            Some((axis, slice)) => polynomial.spread(axis).get(slice).map_or(0.0, size),
        }
    }
}
