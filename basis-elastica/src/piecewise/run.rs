//! The pieces of a run without corners: each as long as it can be, and then tidied.

use super::{Piece, Splitter};
use crate::Error;

/// How often the search may go back and shorten a piece, before it gives up on the one after.
const RETREATS: i32 = 12;
/// Each retreat goes this many times as far back as the one before.
const RETREAT_GROWTH: f64 = 1.6;
/// The first piece is tried on about this many radians of turning, so that the work stays in proportion to the run.
const FIRST_TURNING: f64 = 10.0;

/// Where the piece after these starts.
fn end_of(pieces: &[Piece], start: f64) -> f64 {
    pieces.last().map_or(start, |piece| piece.to)
}

impl Splitter<'_> {
    pub(super) fn run(&self, start: f64, end: f64) -> Result<Vec<Piece>, Error> {
        let mut pieces = self.greedy(start, end)?;
        self.share_stub(start, &mut pieces);
        Ok(self.along_junctions(start, &pieces))
    }

    /// Where no piece can go on, it goes back and ends the one before earlier.
    fn greedy(&self, start: f64, end: f64) -> Result<Vec<Piece>, Error> {
        let tolerance = self.options.tolerance;
        let mut pieces = Vec::<Piece>::new();
        let mut hint = (end - start) / (self.outline.turning([start, end]) / FIRST_TURNING).max(1.0);
        let (mut limit, mut farthest, mut retreats) = (end, start, 0);
        while let from = end_of(&pieces, start)
            && from < end
        {
            // A piece that only creeps up to an obstacle is no way past it.
            let advances = |piece: &Piece| piece.to == end || piece.to - from > 1e-3 * tolerance;
            match self.longest(from, limit, hint).filter(advances) {
                Some(piece) => {
                    if piece.to > farthest + tolerance {
                        retreats = 0;
                    }
                    hint = hint.clamp(piece.to - from, 4.0 * (piece.to - from));
                    limit = end;
                    farthest = farthest.max(piece.to);
                    pieces.push(piece);
                }
                None if retreats == RETREATS || from == start => {
                    return Err(Error::NoPiece { near: self.outline.point(farthest) });
                }
                None => {
                    retreats += 1;
                    let quarter_of_first = start + (pieces[0].to - start) / 4.0;
                    limit = (farthest - tolerance * RETREAT_GROWTH.powi(retreats)).max(quarter_of_first);
                    hint = 2.0 * (farthest - limit);
                    pieces.truncate(pieces.partition_point(|piece| piece.to < limit));
                }
            }
        }
        Ok(pieces)
    }

    fn is_junction(&self, s: f64) -> bool {
        self.outline.junctions.binary_search_by(|junction| junction.total_cmp(&s)).is_ok()
    }

    /// The last piece gets what is left. If that is little, it shares with the one before.
    fn share_stub(&self, start: f64, pieces: &mut [Piece]) {
        let [earlier @ .., before, last] = pieces else { return };
        let (from, end) = (end_of(earlier, start), last.to);
        if end - before.to >= (before.to - from) / 4.0 || self.is_junction(before.to) {
            return;
        }
        let split_at = |fraction: f64| {
            let joint = from + fraction * (end - from);
            Some([self.attempt(from, joint)?, self.attempt(joint, end)?])
        };
        if let Some(both) = [0.5, 0.7].into_iter().find_map(split_at) {
            [*before, *last] = both;
        }
    }

    /// Between two joints on the drawing's own junctions, follows its segments if that takes no more pieces
    /// and is closer. So the tolerance is not spent on an exact line or arc for nothing.
    fn along_junctions(&self, start: f64, pieces: &[Piece]) -> Vec<Piece> {
        let junctions = &self.outline.junctions;
        let worst = |pieces: &[Piece]| pieces.iter().map(|piece| piece.fit.distance).fold(0.0, f64::max);
        let mut better: Vec<Piece> = Vec::new();
        for group in pieces.split_inclusive(|piece| self.is_junction(piece.to)) {
            let (from, to) = (end_of(&better, start), end_of(group, start));
            let inner =
                &junctions[junctions.partition_point(|&s| s <= from)..junctions.partition_point(|&s| s < to)];
            let follow = || {
                let ends = [&[from], inner, &[to]].concat();
                ends.windows(2).map(|ends| self.attempt(ends[0], ends[1])).collect::<Option<Vec<_>>>()
            };
            let own = (1..group.len()).contains(&inner.len()).then(follow).flatten();
            better.extend(own.filter(|own| worst(own) < worst(group)).as_deref().unwrap_or(group));
        }
        better
    }
}
