//! Where in the domain each order of derivative is promised, and what its error is relative to.
//!
//! As a rule that is everywhere, and its largest size. But at a *rough* end, such as that of t^1.5, a derivative
//! is unbounded. Then it is promised from a small margin on, relative to its size on each piece.

use basis_core::__compiler::least_size;

/// The number of orders, which stands for an end at which all are promised.
pub(crate) const SMOOTH: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Promise {
    /// The nearest `f64`s to the domain's ends.
    pub domain: [f64; 2],
    /// For each end, the lowest order that is not promised up to it.
    pub rough: [usize; 2],
}

impl Promise {
    /// Just under 1e-12, and that share of a shorter domain.
    pub(crate) fn margin(&self) -> f64 {
        libm::scalbn((self.domain[1] - self.domain[0]).min(1.0), -40)
    }

    pub(crate) fn holds_at(&self, order: usize, end: usize) -> bool {
        order < self.rough[end]
    }

    pub(crate) fn is_local(&self, order: usize) -> bool {
        !(self.holds_at(order, 0) && self.holds_at(order, 1))
    }

    /// The `f64` at the margin from one end.
    pub(crate) fn edge(&self, end: usize) -> f64 {
        let [start, finish] = self.domain;
        [(start + self.margin()).max(start.next_up()), (finish - self.margin()).min(finish.next_down())][end]
    }

    /// The values of `t` for one order. At an end that is smooth, it reaches past the domain.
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
