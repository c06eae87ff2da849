use alloc::{boxed::Box, vec, vec::Vec};

use super::layout::span_error;
use crate::basis::{Error, Functions, SpanFault};

/// A basis for each span, in which spans share one where they can.
#[derive(Clone, Debug)]
pub(super) struct Bases<B> {
    pub distinct: Vec<B>,
    pub choices: Vec<u32>,
}

impl<B: AsRef<Functions>> Bases<B> {
    pub fn empty() -> Self {
        Self { distinct: Vec::new(), choices: Vec::new() }
    }

    pub fn push(&mut self, basis: B) {
        if self.distinct.last().is_none_or(|last| last.as_ref() != basis.as_ref()) {
            self.distinct.push(basis);
        }
        self.choices.push(self.distinct.len() as u32 - 1);
    }

    /// From one basis for all spans, or one for each.
    pub fn listed(bases: impl IntoIterator<Item = B>, spans: usize) -> Result<Self, Error> {
        let mut listed = Self::empty();
        // One more than is needed is enough to see that a list is too long, even an endless one.
        bases.into_iter().take(spans + 1).for_each(|basis| listed.push(basis));
        if listed.choices.len() == 1 {
            listed.choices = vec![0; spans];
        }
        Error::check_count("bases", spans, listed.choices.len()).map(|()| listed)
    }

    pub fn of_family(
        breaks: &[f64],
        mut family: impl FnMut(f64, f64) -> Result<B, Error>,
    ) -> Result<Self, Error> {
        let mut bases = Self::empty();
        for span in 0..breaks.len() - 1 {
            bases.push(member(breaks, span, &mut family)?);
        }
        Ok(bases)
    }

    pub fn get(&self, span: usize) -> &B {
        &self.distinct[self.choices[span] as usize]
    }

    /// The degree that all must have.
    pub fn common_degree(&self) -> Result<usize, Error> {
        let count = self.distinct[0].as_ref().count();
        let check =
            |basis: &B| Error::check_count("functions in each span's basis", count, basis.as_ref().count());
        self.distinct.iter().try_for_each(check).map(|()| count - 1)
    }
}

/// A family's basis for one span.
pub(super) fn member<B>(
    breaks: &[f64],
    span: usize,
    mut family: impl FnMut(f64, f64) -> Result<B, Error>,
) -> Result<B, Error> {
    family(breaks[span], breaks[span + 1])
        .map_err(|error| span_error(breaks, span, SpanFault::Basis(Box::new(error))))
}
