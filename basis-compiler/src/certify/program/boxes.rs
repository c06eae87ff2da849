//! Halves boxes, the worst first, until each has a good enough score.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::number::Interval;

/// A side whose ends are at distances from its origin in a larger ratio is cut at their geometric mean.
const MOST_RATIO: f64 = 4.0;

/// What is known of a box, for each of three orders. It is good enough if none is over 1.
pub(super) type Score = [f64; 3];

pub(super) struct Cell {
    /// The parameters, and then `t`.
    pub sides: Vec<Interval>,
    pub score: Score,
    halvings: Vec<u16>,
}

pub(super) struct Boxes {
    cells: Vec<Cell>,
    /// The bits of a positive `f64` are in the order of its size.
    queue: BinaryHeap<(u64, Reverse<usize>)>,
    domain: [f64; 2],
}

pub(super) fn worst(score: Score) -> f64 {
    score.into_iter().fold(0.0, super::super::worse)
}

impl Boxes {
    pub fn new(
        first: Vec<Vec<Interval>>,
        domain: [f64; 2],
        mut rate: impl FnMut(&[Interval]) -> Score,
    ) -> Self {
        let cell = |sides: Vec<Interval>| Cell { score: rate(&sides), halvings: vec![0; sides.len()], sides };
        let cells: Vec<Cell> = first.into_iter().map(cell).collect();
        let queue = cells
            .iter()
            .enumerate()
            .map(|(index, cell)| (worst(cell.score).to_bits(), Reverse(index)))
            .collect();
        Self { cells, queue, domain }
    }

    pub fn worst_cell(&self) -> &Cell {
        &self.cells[self.queue.peek().map_or(0, |(_, Reverse(index))| *index)]
    }

    /// The worst score of each order.
    pub fn scores(&self) -> Score {
        [0, 1, 2].map(|order| self.cells.iter().map(|cell| cell.score[order]).fold(0.0, super::super::worse))
    }

    fn middle(&self, side: Interval, is_t: bool) -> f64 {
        let [start, end] = self.domain;
        let middle = f64::midpoint(side.low, side.high);
        let origin = if !is_t {
            0.0
        } else if middle - start < end - middle {
            start
        } else {
            end
        };
        let [a, b] = [side.low - origin, side.high - origin];
        if a * b > 0.0 && (a / b).max(b / a) > MOST_RATIO {
            origin + (a * b).sqrt().copysign(a)
        } else {
            middle
        }
    }

    /// Halves the worst cell across the side that helps most. It says whether it could.
    pub fn halve(&mut self, mut rate: impl FnMut(&[Interval]) -> Score) -> bool {
        let Some(&(_, Reverse(index))) = self.queue.peek() else { return false };
        let cell = &self.cells[index];
        let trial = |(axis, &side): (usize, &Interval)| {
            let middle = self.middle(side, axis + 1 == cell.sides.len());
            (side.low < middle && middle < side.high).then_some(())?;
            let halves = [Interval::new(side.low, middle), Interval::new(middle, side.high)].map(|half| {
                let (mut sides, mut halvings) = (cell.sides.clone(), cell.halvings.clone());
                (sides[axis], halvings[axis]) = (half, halvings[axis] + 1);
                Cell { score: rate(&sides), sides, halvings }
            });
            // The worse half counts most, and a side that has been halved often gives way. The weights are tuned.
            let [a, b] = halves.each_ref().map(|half| libm::log(worst(half.score).clamp(1e-300, 1e300)));
            Some((a.max(b) - 0.25 * (a - b).abs().min(2.0) + 0.02 * f64::from(cell.halvings[axis]), halves))
        };
        let trials = cell.sides.iter().enumerate().filter_map(trial);
        let Some((_, [first, second])) = trials.min_by(|a, b| a.0.total_cmp(&b.0)) else { return false };
        self.queue.pop();
        self.queue.extend(
            [(&first, index), (&second, self.cells.len())]
                .map(|(cell, at)| (worst(cell.score).to_bits(), Reverse(at))),
        );
        self.cells[index] = first;
        self.cells.push(second);
        true
    }
}
