use std::collections::HashMap;
use std::path::{Path, PathBuf};

use basis_catalog::Entry;
use basis_compiler::__private::with_constants;
use basis_compiler::Spec;
use basis_core::{Bernstein, Functions, SplineSpace};
use serde_json::{Value, json};

use super::eval::evenly_spaced;
use super::plot::graphs;
use crate::failure::{Failure, Outcome};
use crate::loaded::Loaded;
use crate::output::{csv_line, deliver, format_of, number};
use crate::per_span::{self, PerSpan};
use crate::picture::chart::{Panel, chart};
use crate::picture::{Pen, Picture, Place};
use crate::source::{Setting, real, setting};
use crate::spec_file::read_spec;

const FORMATS: [&str; 4] = ["csv", "json", "svg", "png"];
/// A table holds every B-spline at every place, so it grows as the square of the input.
const MOST_VALUES: usize = 10_000_000;
/// As many as there are pens to tell apart.
const MOST_IN_LEGEND: usize = 16;
/// More names than this would not fit in a picture's title.
const MOST_IN_TITLE: usize = 5;

/// Print or draw the B-splines of any breaks, with any space on each span
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  basis bsplines --breaks 0,1,3 --smooth 2 --span 'HBezier3(alpha=2*h)' --at 0.5,2 --json\n  basis bsplines --breaks 0,1,2,4 --smooth 2,1 --span Cubic --span 'CBezier3(alpha=h)' --span 'Bernstein(degree=2)' -o mixed.svg"
)]
pub struct BSplines {
    /// Where the spans start and end
    #[arg(long, required = true, value_name = "T,…", value_delimiter = ',', allow_hyphen_values = true, value_parser = real)]
    breaks: Vec<f64>,
    /// The continuous derivatives at all inner breaks, or at each; -1 is a jump [default: one less than the lesser degree]
    #[arg(long, value_name = "ORDER,…", value_delimiter = ',', allow_hyphen_values = true, value_parser = smoothness)]
    smooth: Vec<Option<i32>>,
    /// The basis of all spans or, repeated, of each: NAME or NAME(PARAMETER=VALUE,…), where h is the span's length
    #[arg(long = "span", required = true, value_name = "BASIS", value_parser = span)]
    spans: Vec<Span>,
    /// A .basis file with further names for --span; may be repeated
    #[arg(long = "spec", value_name = "FILE")]
    specs: Vec<PathBuf>,
    /// The values of t [default: 11, evenly spaced]
    #[arg(long, value_name = "T,…", value_delimiter = ',', allow_hyphen_values = true, value_parser = real)]
    at: Vec<f64>,
    /// The order of derivative
    #[arg(long, default_value_t = 0)]
    order: usize,
    /// Give the Gram matrix of these two orders in the place of values, as its entries that are not zero
    #[arg(long, value_name = "R,S", value_parser = super::gram::orders, conflicts_with_all = ["at", "order"])]
    gram: Option<[usize; 2]>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Write a .csv or .json table, or an .svg or .png picture; may be repeated
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
}

#[derive(Clone)]
struct Span {
    name: String,
    settings: Vec<Setting>,
}

/// An empty value is allowed: a script that lists the inner breaks' orders has none to list for a single span.
fn smoothness(text: &str) -> Result<Option<i32>, std::num::ParseIntError> {
    Some(text.trim()).filter(|text| !text.is_empty()).map(str::parse).transpose()
}

fn span(text: &str) -> Result<Span, String> {
    let Some((name, rest)) = text.split_once('(') else {
        return Ok(Span { name: text.trim().into(), settings: Vec::new() });
    };
    let list = rest
        .trim_end()
        .strip_suffix(')')
        .ok_or("write NAME or NAME(PARAMETER=VALUE,…), such as HBezier3(alpha=2*h)")?;
    let mut depth = 0;
    let items = list.split(|character| {
        depth += i32::from("([".contains(character)) - i32::from(")]".contains(character));
        character == ',' && depth == 0
    });
    let settings =
        items.map(str::trim).filter(|item| !item.is_empty()).map(setting).collect::<Result<Vec<_>, _>>()?;
    let trimmed = settings.into_iter().map(|(name, value)| (name.trim().into(), value));
    Ok(Span { name: name.trim().into(), settings: trimmed.collect() })
}

/// Finds the bases that spans name, and compiles each only once.
struct Library<'a> {
    specs: Vec<(&'a Path, Spec)>,
    /// By name and by the constants that are replaced.
    loaded: HashMap<(String, Vec<Setting>), Loaded>,
}

impl Library<'_> {
    fn functions(&mut self, span: &Span, index: usize, [from, to]: [f64; 2]) -> Outcome<Functions> {
        let (fixed, varying) = per_span::split(&span.settings);
        let mut parameters: Vec<(&str, &str)> =
            fixed.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
        let home = self.specs.iter().find(|(_, spec)| spec.names().any(|name| name == span.name));
        if let Some((_, spec)) = home {
            parameters = with_constants(spec, Some(&span.name), &parameters)?.1;
        } else if Entry::find(&span.name).is_none() {
            return self.polynomials(span);
        }
        let constants = fixed.iter().filter(|(name, _)| parameters.iter().all(|(other, _)| name != other));
        let key = (span.name.clone(), constants.cloned().collect::<Vec<_>>());
        if !self.loaded.contains_key(&key) {
            let basis = match home {
                Some((file, _)) => Loaded::new(file, Some(&span.name), &key.1)?,
                None => Loaded::from_catalogue(&span.name)?,
            };
            self.loaded.insert(key.clone(), basis);
        }
        let mut basis = self.loaded[&key].clone();
        basis.set(&parameters)?;
        let functions = PerSpan::new(&basis, &varying)?.functions(&basis, from, to);
        functions.map_err(|error| Failure::Input(format!("span {index}, from {from:?} to {to:?}: {error}")))
    }

    /// `Bernstein(degree=N)`, which is the only other name.
    fn polynomials(&self, span: &Span) -> Outcome<Functions> {
        if span.name != "Bernstein" {
            // A mistake in a file may have hidden the name.
            self.specs
                .iter()
                .try_for_each(|(_, spec)| with_constants(spec, Some(&span.name), &[]).map(drop))?;
            return Ok(Loaded::from_catalogue(&span.name)?.functions()?);
        }
        let settings: Vec<String> =
            span.settings.iter().map(|(name, value)| format!("{name}={value}")).collect();
        Ok(Loaded::new(Path::new(&format!("Bernstein({})", settings.join(","))), None, &[])?.functions()?)
    }
}

fn gram_table(space: &SplineSpace, orders: [usize; 2], as_json: bool) -> Outcome<String> {
    let entries: Vec<_> = space.gram(orders[0], orders[1])?.entries().collect();
    if as_json {
        let table = json!({"dimension": space.dimension(), "orders": orders, "entries": entries, "integrals": space.integrals()});
        return Ok(format!("{table:#}"));
    }
    let lines = entries.iter().map(|&(row, column, value)| format!("{row},{column},{}\n", number(value)));
    Ok(["row,column,value\n".into()].into_iter().chain(lines).collect())
}

impl BSplines {
    pub fn run(self) -> Outcome {
        self.output.iter().try_for_each(|path| format_of(path, &FORMATS).map(drop))?;
        let space = self.space()?;
        let domain @ [start, end] = space.domain();
        if let Some(t) = self.at.iter().find(|t| !(start..=end).contains(*t)) {
            return Err(Failure::Input(format!("t = {t} is outside the domain [{start}, {end}]")));
        }
        let ts = if self.at.is_empty() { evenly_spaced(domain, 11) } else { self.at.clone() };
        if ts.len().saturating_mul(space.dimension()) > MOST_VALUES {
            return Err(Failure::Input(format!(
                "the table would have more than {MOST_VALUES} values; ask for fewer places"
            )));
        }
        let table = |as_json: bool| match self.gram {
            Some(orders) => gram_table(&space, orders, as_json),
            None => Ok(self.table(&space, &ts, as_json)),
        };
        for path in &self.output {
            match format_of(path, &FORMATS)? {
                format @ ("csv" | "json") => deliver(Some(path), &table(format == "json")?)?,
                _ => self.picture(&space).save(path)?,
            }
        }
        if self.json || self.output.is_empty() { deliver(None, &table(self.json)?) } else { Ok(()) }
    }

    fn space(&self) -> Outcome<SplineSpace> {
        let count = self.breaks.len() - 1;
        let mut smoothness: Vec<i32> = self.smooth.iter().copied().flatten().collect();
        if count == 0 {
            return Err(Failure::Usage("--breaks needs at least two values".into()));
        } else if ![1, count].contains(&self.spans.len()) {
            return Err(Failure::Usage(format!("give --span once, or once for each of the {count} spans")));
        } else if ![0, 1, count - 1].contains(&smoothness.len()) {
            return Err(Failure::Usage(format!(
                "give --smooth one value, or one for each of the {} inner breaks",
                count - 1
            )));
        }
        // A trial with constants checks the breaks first. Otherwise, breaks out of order would give a span a negative
        // length, and be reported as a parameter out of range.
        SplineSpace::clamped(&self.breaks, [Bernstein::new(0)?], &[-1])?;
        let specs =
            self.specs.iter().map(|file| Ok((file.as_path(), read_spec(file)?))).collect::<Outcome<_>>()?;
        let mut library = Library { specs, loaded: HashMap::new() };
        let spans = self.breaks.windows(2).zip(self.spans.iter().cycle()).enumerate();
        let bases = spans
            .map(|(index, (ends, span))| library.functions(span, index, [ends[0], ends[1]]))
            .collect::<Outcome<Vec<_>>>()?;
        if smoothness.is_empty() {
            smoothness.extend(bases.windows(2).map(|pair| pair[0].count().min(pair[1].count()) as i32 - 2));
        }
        Ok(SplineSpace::clamped(&self.breaks, bases, &smoothness)?)
    }

    fn table(&self, space: &SplineSpace, ts: &[f64], as_json: bool) -> String {
        let row = |t: f64| {
            let mut row = vec![0.0; space.dimension()];
            space.derivative(self.order, t).iter().for_each(|(index, value)| row[index] += value);
            row
        };
        if as_json {
            let rows: Value = ts.iter().map(|&t| json!({"t": t, "values": row(t)})).collect();
            let greville = space.greville().ok();
            let table = json!({"dimension": space.dimension(), "greville": greville, "order": self.order, "at": rows});
            return format!("{table:#}");
        }
        let names = (0..space.dimension()).map(|index| format!("N{index}"));
        let head = csv_line(["t".into()].into_iter().chain(names));
        let lines = ts.iter().map(|&t| csv_line([t].into_iter().chain(row(t)).map(number)));
        [head].into_iter().chain(lines).collect()
    }

    fn picture(&self, space: &SplineSpace) -> Picture {
        let mut lines: Vec<Vec<Place>> = vec![Vec::new(); space.dimension()];
        for (span, ends) in space.breaks().windows(2).enumerate() {
            // A break belongs to the next span, so this one is drawn to just before it.
            let row = |t: f64| space.derivative(self.order, t.min(ends[1].next_down())).values().to_vec();
            for (index, graph) in space.indices(span).zip(graphs([ends[0], ends[1]], row)) {
                lines[index].extend(graph);
            }
        }
        let pens = (0..).map(Pen::series);
        let names = (0..space.dimension())
            .filter(|_| space.dimension() <= MOST_IN_LEGEND)
            .map(|index| format!("N{index}"));
        let legend: Vec<(String, Pen)> = names.zip(pens.clone()).collect();
        let mut names: Vec<&str> = self.spans.iter().map(|span| span.name.as_str()).collect();
        names.dedup();
        let title = if names.len() <= MOST_IN_TITLE {
            format!("B-splines of {}", names.join(", "))
        } else {
            "B-splines".into()
        };
        let panel = Panel::of_order(self.order, lines.into_iter().zip(pens).collect());
        chart(&title, space.domain(), vec![panel], &legend)
    }
}
