//! Finding the interval that holds a number.

use alloc::vec::Vec;

/// The ends of at least one interval, ascending. Unless they crowd together, a search takes constant time.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Knots {
    values: Vec<f64>,
    /// The whole range is cut into equal parts. This holds the first interval that may reach into each part, and then the
    /// last interval, so that a search need only look between two neighbouring entries.
    index: Vec<u32>,
    parts_in_a_unit: f64,
    last_part: u32,
}

impl Knots {
    /// With a few intervals to each part of the index, so that the index stays in the cache.
    pub(crate) fn new(values: Vec<f64>) -> Self {
        Self::in_parts((values.len() - 1).div_ceil(4) as u32, values)
    }

    /// With a few parts to each interval, so that most places need no search at all.
    pub(crate) fn finely_indexed(values: Vec<f64>) -> Self {
        Self::in_parts(u32::try_from(8 * values.len()).unwrap_or(u32::MAX), values)
    }

    fn in_parts(parts: u32, values: Vec<f64>) -> Self {
        let intervals = values.len() - 1;
        let parts_in_a_unit = f64::from(parts) / (values[intervals] - values[0]);
        let mut knots = Self { values, index: Vec::new(), parts_in_a_unit, last_part: parts - 1 };
        let mut interval = 0;
        for part in 0..=parts as usize {
            while interval + 1 < intervals && knots.part(knots.values[interval + 1]) < part {
                interval += 1;
            }
            knots.index.push(interval as u32);
        }
        knots
    }

    #[inline]
    pub(crate) fn interval(&self, index: usize) -> [f64; 2] {
        [self.values[index], self.values[index + 1]]
    }

    #[inline]
    fn part(&self, t: f64) -> usize {
        (((t - self.values[0]) * self.parts_in_a_unit) as u32).min(self.last_part) as usize
    }

    /// The first and the last interval that may hold `t`.
    #[inline]
    pub(crate) fn candidates(&self, t: f64) -> [usize; 2] {
        let part = self.part(t);
        [self.index[part] as usize, self.index[part + 1] as usize]
    }

    /// The last of the candidates that starts at or before `t`, or else the first.
    #[inline]
    pub(crate) fn find_among(&self, [first, last]: [usize; 2], t: f64) -> usize {
        if first == last {
            first
        } else {
            first + self.values[first + 1..last + 1].partition_point(|&knot| knot <= t)
        }
    }
}
