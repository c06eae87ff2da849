//! Where in the domain each order of derivative is promised, and what its error is relative to.
//!
//! As a rule, the bound holds on the whole domain, relative to the derivative's largest size there. But at a *singular*
//! end, such as 0 for t^1.5, a derivative is unbounded. Its bound then holds only from a small margin away from that
//! end, and is relative to its size on each piece.

use basis_runtime::__compiler::{BUDGET, least_size};

/// The value of [`Promise::singular_from`] for an end at which all three orders, 0 to 2, are promised.
pub(crate) const SMOOTH: usize = 3;
/// It gives the usual margin, just under 1e-12. A tuned choice.
pub(crate) const MARGIN_EXPONENT: i32 = -40;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Promise {
    /// The nearest `f64`s to the domain's ends.
    pub domain: [f64; 2],
    /// For each end, the lowest order that is not promised up to it.
    pub singular_from: [usize; 2],
    /// The bounds as a multiple of the usual ones.
    pub widening: f64,
    /// The margin at a singular end is 2 to this power.
    pub margin_exponent: i32,
}

impl Promise {
    /// The bound for each order, in units of ε·M.
    pub(crate) fn budget(&self) -> [f64; 3] {
        BUDGET.map(|usual| usual * self.widening)
    }

    /// How near to a singular end the promise reaches. On a domain shorter than 1, it shrinks in proportion.
    pub(crate) fn margin(&self) -> f64 {
        libm::scalbn((self.domain[1] - self.domain[0]).min(1.0), self.margin_exponent)
    }

    pub(crate) fn holds_at(&self, order: usize, end: usize) -> bool {
        order < self.singular_from[end]
    }

    /// Whether errors of this order are relative to its size on each piece, and not on the whole domain.
    pub(crate) fn is_local(&self, order: usize) -> bool {
        !(self.holds_at(order, 0) && self.holds_at(order, 1))
    }

    /// The `f64` at the margin from one end.
    pub(crate) fn edge(&self, end: usize) -> f64 {
        let [start, finish] = self.domain;
        let after_start = (start + self.margin()).max(start.next_up());
        let before_finish = (finish - self.margin()).min(finish.next_down());
        [after_start, before_finish][end]
    }

    /// The values of `t` at which one order is promised. At a smooth end it reaches one `f64` further, since
    /// `domain` is rounded and the true end may lie outside it.
    pub(crate) fn interval(&self, order: usize) -> [f64; 2] {
        let past = [self.domain[0].next_down(), self.domain[1].next_up()];
        [0, 1].map(|end| if self.holds_at(order, end) { past[end] } else { self.edge(end) })
    }

    /// Whether an order is promised for some `t` in this interval.
    pub(crate) fn covers(&self, order: usize, [from, to]: [f64; 2]) -> bool {
        let [low, high] = self.interval(order);
        to >= low && from <= high
    }

    /// What errors on one piece are relative to, given an order's largest size on the domain and on that piece.
    pub(crate) fn size(&self, order: usize, piece: [f64; 2], [whole, own]: [f64; 2]) -> f64 {
        match self.is_local(order) {
            false => whole,
            true if self.covers(order, piece) => own.max(least_size(self.domain, order)),
            true => f64::INFINITY,
        }
    }
}
