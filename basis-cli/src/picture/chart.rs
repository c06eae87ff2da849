//! Graphs with axes, in panels one above the other.

use super::{FAINT, INK, Mark, Pen, Picture, Place};
use crate::output::number;

const LEFT: f64 = 72.0;
const TOP: f64 = 52.0;
const WIDTH: f64 = 520.0;
const GAP: f64 = 56.0;
/// Values with a smaller range than this are drawn as flat, on an axis of length 1.
const LEAST_RANGE: f64 = 1e-100;
/// A range that passes a tick by less than this fraction of a step, as by rounding, gets no further tick.
const TICK_SLACK: f64 = 1e-6;
/// Marks where a claim fails, in a colour that no function has.
pub const FAULT: Pen = Pen { dash: Some(5.0), ..Pen::new([200, 0, 40], 2.0) };

pub struct Panel {
    caption: String,
    graphs: Vec<(Vec<Place>, Pen)>,
    fault: Option<f64>,
    /// The names of the first graphs.
    labels: Vec<String>,
}

impl Panel {
    pub fn of_order(order: usize, graphs: Vec<(Vec<Place>, Pen)>) -> Self {
        Self {
            caption: if order == 0 { "values".into() } else { format!("derivatives of order {order}") },
            graphs,
            fault: None,
            labels: Vec::new(),
        }
    }

    /// With a name beside each of the first graphs, for when the legend does not name them.
    pub fn with_labels(self, labels: Vec<String>) -> Self {
        Self { labels, ..self }
    }

    /// With a line at the `t` where a claim fails.
    pub fn with_fault(self, fault: Option<f64>) -> Self {
        Self { fault, ..self }
    }
}

/// Round values that cover a range in about five steps.
fn ticks(low: f64, high: f64) -> Vec<f64> {
    let rough = (high - low) / 6.0;
    let decade = rough.log10().floor() as i32;
    let multiple = [1, 2, 5]
        .into_iter()
        .find(|&multiple| f64::from(multiple) * 10.0_f64.powi(decade) >= rough)
        .unwrap_or(10);
    let step = f64::from(multiple) * 10.0_f64.powi(decade);
    // A tick is parsed from its decimal form, since 3 × 0.1 would be labelled 0.30000000000000004.
    let tick = |index: i64| format!("{}e{decade}", index * i64::from(multiple)).parse().unwrap_or(0.0);
    let first = (low / step + TICK_SLACK).floor() as i64;
    let last = (high / step - TICK_SLACK).ceil() as i64;
    (first..=last).map(tick).collect()
}

pub fn chart(title: &str, [start, end]: [f64; 2], panels: Vec<Panel>, legend: &[(String, Pen)]) -> Picture {
    let height = if panels.len() == 1 { 320.0 } else { 210.0 };
    let size = [LEFT + WIDTH + 24.0, TOP + (height + GAP) * panels.len() as f64];
    let mut picture = Picture { size: size.map(|size| size as u32), ..Picture::default() };
    picture.write([LEFT + WIDTH / 2.0, 18.0], 0.5, title);
    picture.write([LEFT + WIDTH / 2.0, size[1] - 18.0], 0.5, "t");
    for (panel, row) in panels.into_iter().zip(0..) {
        let values = panel.graphs.iter().flat_map(|(places, _)| places).map(|place| place.y);
        let (low, high) = values.fold((0.0, 0.0), |(low, high), value| (value.min(low), value.max(high)));
        let levels = ticks(low, if high - low < LEAST_RANGE { low + 1.0 } else { high });
        let (low, high) = (levels[0], levels[levels.len() - 1]);
        let top = TOP + (height + GAP) * f64::from(row);
        let pixel = |t: f64, value: f64| {
            Place::new(
                LEFT + WIDTH * (t - start) / (end - start),
                top + height * (high - value) / (high - low),
            )
        };
        for &level in &levels {
            picture.page.push(Mark::Line(vec![pixel(start, level), pixel(end, level)], Pen::new(FAINT, 1.0)));
            picture.write([LEFT - 8.0, pixel(start, level).y], 1.0, number(level));
        }
        for t in ticks(start, end).into_iter().filter(|t| (start..=end).contains(t)) {
            picture.page.push(Mark::Line(vec![pixel(t, low), pixel(t, high)], Pen::new(FAINT, 1.0)));
            picture.write([pixel(t, low).x, top + height + 14.0], 0.5, number(t));
        }
        picture.page.push(Mark::Line(
            vec![pixel(start, high), pixel(start, low), pixel(end, low)],
            Pen::new(INK, 1.0),
        ));
        picture.write([LEFT, top - 13.0], 0.0, panel.caption);
        let mut taken: Vec<Place> = Vec::new();
        for (label, (places, _)) in panel.labels.into_iter().zip(&panel.graphs) {
            // At its largest value that is clear of the other names, and on the side away from the axis.
            let beside = |place: &Place| {
                let at = pixel(place.x, place.y);
                Place::new(
                    at.x.clamp(LEFT + 22.0, LEFT + WIDTH - 22.0),
                    (at.y - 11.0_f64.copysign(place.y)).clamp(top + 9.0, top + height - 9.0),
                )
            };
            let is_clear = |place: &Place| taken.iter().all(|other| (other - beside(place)).norm() > 22.0);
            let best = places
                .iter()
                .max_by(|a, b| is_clear(a).cmp(&is_clear(b)).then(a.y.abs().total_cmp(&b.y.abs())));
            if let Some(at) = best.map(beside) {
                picture.write(at.into(), 0.5, label);
                taken.push(at);
            }
        }
        picture.page.extend(panel.graphs.into_iter().map(|(places, pen)| {
            Mark::Line(places.iter().map(|place| pixel(place.x, place.y)).collect(), pen)
        }));
        if let Some(t) = panel.fault.filter(|t| (start..=end).contains(t)) {
            picture.page.push(Mark::Line(vec![pixel(t, low), pixel(t, high)], FAULT));
        }
    }
    picture.legend(TOP + 6.0, legend);
    picture
}
