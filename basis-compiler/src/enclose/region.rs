//! Boxes of parameter values.

use super::tuning::region::{LEAST_RATIO, MOST_RATIO};
use crate::graph::COINCIDENT;
use crate::number::pair::Pair;
use crate::number::{Ball, Number, Precise};
use crate::problem::Crossing;
use crate::problem::promise::Promise;
use crate::solve::{Point, Solver};

/// The precision of positions. It is enough to halve the domain toward a branch point at any end.
pub(crate) const POSITION_BITS: u32 = 511;

/// A closed interval of `t` or of one parameter. Its ends may be the same.
#[derive(Clone, Debug)]
pub(crate) struct Side {
    pub low: Ball,
    pub high: Ball,
}

/// A side for each parameter.
pub(crate) type Sides = Vec<Side>;

impl Side {
    pub(crate) fn new(low: Ball, high: Ball) -> Self {
        let fine = |end: Ball| if end.bits() < POSITION_BITS { end.with_bits(POSITION_BITS) } else { end };
        Self { low: fine(low), high: fine(high) }
    }

    pub(crate) fn between(low: f64, high: f64) -> Self {
        Self::new(Ball::new(low, POSITION_BITS), Ball::new(high, POSITION_BITS))
    }

    pub(crate) fn point(value: &Ball) -> Self {
        Self::new(value.clone(), value.clone())
    }

    pub(crate) fn is_point(&self) -> bool {
        self.low.same_as(&self.high)
    }

    /// The lower end for 0, and the upper one for 1.
    pub(crate) fn end(&self, end: usize) -> &Ball {
        [&self.low, &self.high][end]
    }

    pub(crate) fn centre(&self) -> Ball {
        if self.is_point() { self.low.clone() } else { self.low.add(&self.high).over(2) }
    }

    pub(crate) fn half(&self) -> Ball {
        if self.is_point() { self.low.like(0.0) } else { self.high.sub(&self.low).over(2) }
    }

    pub(crate) fn width(&self) -> f64 {
        2.0 * self.half().to_f64()
    }

    /// The value at which the side's own variable, which runs from −1 to 1, is `x`.
    pub(crate) fn at(&self, x: f64) -> Ball {
        match x {
            ..=-1.0 => self.low.clone(),
            1.0.. => self.high.clone(),
            _ => self.centre().add(&self.half().times(x)),
        }
    }

    pub(crate) fn halves(&self) -> [Self; 2] {
        self.cut_at(&self.centre())
    }

    /// Like [`Self::halves`], but if one end is far nearer to zero than the other, it cuts at their geometric mean.
    ///
    /// Poles are mostly at zero, so the part near it needs the smaller boxes.
    pub(crate) fn halves_by_ratio(&self) -> [Self; 2] {
        let [low, high] = [&self.low, &self.high].map(Ball::to_f64);
        let ratio = (high / low).max(low / high);
        if ratio > LEAST_RATIO && ratio < MOST_RATIO {
            return self.cut_at(&self.low.like((low * high).sqrt().copysign(low)));
        }
        self.halves()
    }

    pub(crate) fn cut_at(&self, place: &Ball) -> [Self; 2] {
        let middle = place.with_bits(POSITION_BITS).centre();
        [Self::new(self.low.clone(), middle.clone()), Self::new(middle, self.high.clone())]
    }

    pub(crate) fn contains(&self, value: &Ball) -> bool {
        !is_below(value, &self.low) && !is_below(&self.high, value)
    }

    /// The `f64` nearest `value` that the side contains, for a `value` in it.
    pub(crate) fn nearest_f64(&self, value: &Ball) -> Ball {
        let nearest = value.to_f64();
        let candidates = [nearest, nearest.next_up(), nearest.next_down()].map(|x| Ball::new(x, 127));
        candidates.into_iter().find(|candidate| self.contains(candidate)).unwrap_or_else(|| value.clone())
    }

    /// What two sides share. That two intervals only touch does not count, but a point within one does.
    pub(crate) fn meet(&self, other: &Self) -> Option<Self> {
        for (point, whole) in [(self, other), (other, self)] {
            if point.is_point() {
                return whole.contains(&point.low).then(|| point.clone());
            }
        }
        let low = if is_below(&self.low, &other.low) { &other.low } else { &self.low };
        let high = if is_below(&other.high, &self.high) { &other.high } else { &self.high };
        is_below(low, high).then(|| Self { low: low.clone(), high: high.clone() })
    }

    /// The centre and half of `part`, in this side's own variable.
    pub(crate) fn locate(&self, part: &Self) -> [Pair; 2] {
        if self.is_point() || self.low.same_as(&part.low) && self.high.same_as(&part.high) {
            return [[0.0; 2], [1.0, 0.0]];
        }
        [part.centre().sub(&self.centre()), part.half()].map(|length| length.div(&self.half()).to_pair())
    }
}

/// Whether `a` is certainly less than `b`.
pub(crate) fn is_below(a: &Ball, b: &Ball) -> bool {
    let gap = b.sub(a);
    gap.is_nonzero() && gap.to_f64() > 0.0
}

pub(crate) fn centre(sides: &[Side]) -> Point {
    sides.iter().map(Side::centre).collect()
}

/// The fraction of `whole` that `part` fills.
pub(crate) fn covered_fraction(part: &[Side], whole: &[Side]) -> f64 {
    let ranging = part.iter().zip(whole).filter(|(_, whole)| !whole.is_point());
    ranging.map(|(part, whole)| part.width() / whole.width()).product()
}

/// The box over which claims are to hold.
#[derive(Clone)]
pub(crate) struct Region {
    pub sides: Sides,
    /// Which ends are left out.
    pub open: Vec<[bool; 2]>,
    /// What is enclosed: the sides, widened to hold any `f64` that passes the check of the range although it is just
    /// beyond an exact end. A side that is one degenerate value is widened too, since a limit needs its neighbours.
    pub reach: Sides,
    /// The ranges of the parameters that are tied to others. Their own sides are points that nothing reads.
    pub tied: Vec<(usize, Side, [bool; 2])>,
    pub domain: Side,
    /// The parts of the domain between the breaks.
    pub segments: Vec<Side>,
    pub promise: Promise,
}

impl Region {
    /// The same domain, with other ranges whose ends are closed and exact.
    pub(crate) fn with_sides(&self, sides: Sides) -> Self {
        Self { open: vec![[false; 2]; sides.len()], reach: sides.clone(), sides, ..self.clone() }
    }

    /// Whether claims are to hold in the limit toward one value of a parameter.
    pub(crate) fn is_limit(&self) -> bool {
        self.sides.iter().zip(&self.reach).any(|(side, reach)| side.is_point() && !reach.is_point())
    }

    /// Whether claims are to hold at this point of the box.
    pub(crate) fn admits(&self, solver: &Solver, point: &[Ball]) -> bool {
        let values = solver.with_ties(point);
        let is_in_range = |(index, side, open): &(usize, Side, [bool; 2])| {
            let value = &values[*index];
            let is_inside = [is_below(&side.low, value), is_below(value, &side.high)];
            value.is_known() && side.contains(value) && (0..2).all(|end| is_inside[end] || !open[end])
        };
        !self.excludes(point) && self.tied.iter().all(is_in_range)
    }

    /// The value of a crossing, if it is in range and belongs with no values beside it that are.
    pub(crate) fn isolated(&self, Crossing { parameter, value, belongs }: &Crossing) -> Option<Ball> {
        let (side, value) = (&self.sides[*parameter], value.widen(COINCIDENT));
        let goes_on = [is_below(&side.low, &value), is_below(&value, &side.high)];
        let needs_no_box = |end: usize| if goes_on[end] { belongs[end] } else { self.open[*parameter][end] };
        (!side.is_point() && side.contains(&value) && !(0..2).any(needs_no_box)).then_some(value)
    }

    /// A point inside the box with no special relation to it. Each `choice` gives another.
    pub(crate) fn generic(&self, choice: u8) -> Point {
        // The numbers are arbitrary. They avoid simple fractions, and differ from side to side.
        let x = |index: usize| -0.1658 + (0.0754 * index as f64) % 0.7 + 0.4337 * f64::from(choice);
        self.sides.iter().enumerate().map(|(index, side)| side.at(x(index))).collect()
    }

    /// Whether `point` lies on an end that is left out.
    pub(crate) fn excludes(&self, point: &[Ball]) -> bool {
        let is_on = |index: usize, end: usize| {
            self.open[index][end] && point[index].to_f64() == self.sides[index].end(end).to_f64()
        };
        (0..point.len()).any(|index| is_on(index, 0) || is_on(index, 1))
    }
}
