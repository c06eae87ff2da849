//! A stretch of the input at quadrature nodes, moved and scaled to a standard position.

use crate::outline::{Frame, distance::Stretch};
use crate::{Complex, Segment};

/// A shorter chord, as a fraction of the length, gives no reliable direction. A chosen limit.
const LEAST_CHORD: f64 = 1e-3;

/// Gauss and Legendre's four nodes on [0, 1], with their weights.
const GAUSS: [(f64, f64); 4] = [
    (0.069_431_844_202_973_71, 0.173_927_422_568_726_92),
    (0.330_009_478_207_571_87, 0.326_072_577_431_273_05),
    (0.669_990_521_792_428_1, 0.326_072_577_431_273_05),
    (0.930_568_155_797_026_3, 0.173_927_422_568_726_92),
];

/// The composite rule on [0, 1], in ascending order.
pub(crate) fn gauss_rule(panels: usize) -> impl Iterator<Item = (f64, f64)> {
    (0..panels).flat_map(move |panel| {
        GAUSS.map(|(node, weight)| ((panel as f64 + node) / panels as f64, weight / panels as f64))
    })
}

pub(crate) struct Node {
    /// The fraction of the length.
    pub fraction: f64,
    pub weight: f64,
    pub frame: Frame,
}

/// The stretch in the *standard position*: with length 1, its middle at the origin, and its direction there along x.
pub(crate) struct Target {
    /// The two ends, of no weight, and the rule's nodes between them. They are symmetric about the middle.
    pub nodes: Vec<Node>,
    offset: Complex,
    factor: Complex,
}

impl Target {
    /// `tangents` are the directions to hold at the two ends.
    pub fn new(stretch: &Stretch, tangents: [Complex; 2], panels: usize) -> Self {
        let Stretch { outline, range: [from, to] } = *stretch;
        let length = stretch.length();
        let at = |fraction: f64| outline.at(from + fraction * length);
        // A chord across the middle gives a direction even if there is a corner there.
        let heading = Some(at(0.6).point - at(0.4).point)
            .filter(|chord| chord.norm() > LEAST_CHORD * length)
            .unwrap_or(at(0.45).tangent);
        let direction = heading / heading.norm();
        let offset = at(0.5).point;
        let node = |fraction, weight, Frame { point, tangent, curvature }| Node {
            fraction,
            weight,
            frame: Frame {
                point: (point - offset) * direction.conj() / length,
                tangent: tangent * direction.conj(),
                curvature: curvature * length,
            },
        };
        let inner = gauss_rule(panels).map(|(fraction, weight)| node(fraction, weight, at(fraction)));
        let first = node(0.0, 0.0, Frame { tangent: tangents[0], ..outline.at(from) });
        let last = node(1.0, 0.0, Frame { tangent: tangents[1], ..outline.before(to) });
        Self {
            nodes: [first].into_iter().chain(inner).chain([last]).collect(),
            offset,
            factor: direction * length,
        }
    }

    pub fn ends(&self) -> [&Frame; 2] {
        [&self.nodes[0].frame, &self.nodes[self.nodes.len() - 1].frame]
    }

    pub fn mean<T: std::iter::Sum + std::ops::Mul<f64, Output = T>>(&self, value: impl Fn(&Node) -> T) -> T {
        self.nodes.iter().map(|node| value(node) * node.weight).sum()
    }

    /// The direction at each node, without jumps of a whole turn.
    pub fn angles(&self) -> Vec<f64> {
        let turns = self
            .nodes
            .windows(2)
            .map(|pair| crate::outline::turn(pair[0].frame.tangent, pair[1].frame.tangent));
        [self.nodes[0].frame.tangent.arg()]
            .into_iter()
            .chain(turns)
            .scan(0.0, |angle, turn| Some(*angle + turn).inspect(|&sum| *angle = sum))
            .collect()
    }

    /// The paper's R₄ of a segment in the standard position.
    pub fn r4(&self, segment: &Segment) -> f64 {
        self.mean(|node| (segment.frame(node.fraction).0 - node.frame.point).norm_sqr()).sqrt()
    }

    /// A segment in the standard position, moved back to the stretch's own.
    pub fn restore(&self, segment: Segment) -> Segment {
        segment.moved(self.offset, self.factor)
    }
}
