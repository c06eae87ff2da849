//! Changes of basis for polynomials in one variable on [−1, 1].

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use crate::common::limits::Work;
use crate::number::pair::{self, Pair, abs, add_product};
use crate::number::{Model, SLACK};

const ZERO: Pair = [0.0; 2];
const ONE: Pair = [1.0, 0.0];

/// Row k gives function k of the old basis in the new one.
pub(crate) struct Matrix {
    pub(super) rows: Vec<Row>,
}

pub(super) struct Row {
    /// The number of zeros before `entries`.
    pub first: usize,
    pub entries: Vec<Pair>,
    /// Bounds on the sum of the entries' sizes, and on that of their errors.
    pub norm: f64,
    pub error: f64,
}

impl Row {
    /// A row whose entries have each been through this many operations on pairs, none of which cancel.
    fn new(first: usize, entries: Vec<Pair>, operations: usize) -> Self {
        let mut norm = 0.0;
        for entry in &entries[..] {
            norm += abs(entry[0]) * SLACK;
        }
        Self { first, entries, norm, error: 2.0 * pair::ROUNDING * operations as f64 * norm }
    }
}

type Remembered = RefCell<BTreeMap<usize, Rc<Matrix>>>;

thread_local! {
    static BERNSTEIN: Remembered = const { RefCell::new(BTreeMap::new()) };
    static CHEBYSHEV: Remembered = const { RefCell::new(BTreeMap::new()) };
}

impl Matrix {
    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    /// Rows that each come from the one before, starting with 1.
    fn recurrence(count: usize, next: impl Fn(&[Pair], &mut [Pair])) -> Self {
        let mut rows = vec![Row::new(0, vec![ONE], 0)];
        for k in 1..count {
            let mut entries = vec![ZERO; k + 1];
            next(&rows[k - 1].entries, &mut entries);
            rows.push(Row::new(0, entries, 3 * k));
        }
        Self { rows }
    }

    /// (centre + half·x)ᵏ in powers of x. The two may have been rounded to pairs.
    pub(crate) fn affine(count: usize, centre: Pair, half: Pair, work: &Work) -> Self {
        work.spend(count * count / 6);
        Self::recurrence(count, |row, next| {
            let mut j = 0;
            while j < row.len() {
                next[j] = add_product(next[j], row[j], centre);
                next[j + 1] = add_product(ZERO, row[j], half);
                j += 1;
            }
        })
    }

    /// For a basis of 1 and several variables: one of them is centre + half·x, and the others stay.
    pub(super) fn affine_in_one(count: usize, variable: usize, [centre, half]: [Pair; 2]) -> Self {
        let mut rows: Vec<Row> = (0..count).map(|index| Row::new(index, vec![ONE], 0)).collect();
        rows[variable] = Row::new(0, [&[centre], &vec![ZERO; variable - 1][..], &[half]].concat(), 1);
        Self { rows }
    }

    /// xᵏ in Chebyshev polynomials, by x·Tⱼ = (Tⱼ₋₁ + Tⱼ₊₁)/2.
    pub(crate) fn chebyshev(count: usize) -> Rc<Self> {
        /// Sizes are rounded up to a multiple of this, so that few matrices are made and kept.
        const SIZE_STEP: usize = 32;
        let count = count.next_multiple_of(SIZE_STEP);
        let make = || {
            Rc::new(Self::recurrence(count, |row, next| {
                for (j, &entry) in row.iter().enumerate() {
                    for neighbour in [j.abs_diff(1), j + 1] {
                        next[neighbour] = add_product(next[neighbour], entry, [0.5, 0.0]);
                    }
                }
            }))
        };
        CHEBYSHEV.with_borrow_mut(|known| known.entry(count).or_insert_with(make).clone())
    }

    /// xᵏ in the Bernstein polynomials of degree `count` − 1.
    ///
    /// The entries are Krawtchouk numbers over a binomial. These whole numbers fit in `i128` up to degree 120.
    pub(crate) fn bernstein(count: usize) -> Rc<Self> {
        let make = || {
            let degree = count as i128 - 1;
            let to_pair = |whole: i128| [whole as f64, (whole - whole as f64 as i128) as f64];
            let (mut before, mut numbers) = (vec![0; count], vec![1; count]);
            let mut rows = Vec::new();
            for k in 0..=degree {
                let binomial = to_pair(numbers[count - 1]);
                let entries = numbers.iter().map(|&number| pair::quotient(to_pair(number), binomial));
                rows.push(Row::new(0, entries.collect(), 2));
                let next = |i: usize| {
                    ((2 * i as i128 - degree) * numbers[i] - (degree - k + 1) * before[i]) / (k + 1)
                };
                let next = (0..count).map(next).collect();
                before = std::mem::replace(&mut numbers, next);
            }
            Rc::new(Self { rows })
        };
        BERNSTEIN.with_borrow_mut(|known| known.entry(count).or_insert_with(make).clone())
    }

    /// xᵏ at each of `points`.
    pub(super) fn values(count: usize, points: &[f64]) -> Self {
        let mut rows = vec![Row::new(0, vec![ONE; points.len()], 0)];
        for k in 1..count {
            let powers =
                rows[k - 1].entries.iter().zip(points).map(|(&power, &x)| add_product(ZERO, power, [x, 0.0]));
            rows.push(Row::new(0, powers.collect(), k));
        }
        Self { rows }
    }

    /// The derivative of xᵏ, times `scale` for each order.
    pub(super) fn derivative(count: usize, order: usize, scale: Pair) -> Self {
        let factor = (0..order).fold(ONE, |factor, _| add_product(ZERO, factor, scale));
        let row = |k: usize| match k.checked_sub(order) {
            Some(power) => {
                let falling = (power + 1..=k).product::<usize>() as f64;
                Row::new(power, vec![add_product(ZERO, factor, [falling, 0.0])], order + 1)
            }
            None => Row::new(0, Vec::new(), 0),
        };
        Self { rows: (0..count).map(row).collect() }
    }

    /// The quotient of xᵏ − endᵏ by (1 − end·x)/2, where `end` is 1 or −1. That divisor lies between 0 and 1.
    pub(crate) fn deflation(count: usize, end: f64) -> Self {
        let entry = |k: usize, j: usize| [if (k - j).is_multiple_of(2) { -2.0 } else { -2.0 * end }, 0.0];
        Self { rows: (0..count).map(|k| Row::new(0, (0..k).map(|j| entry(k, j)).collect(), 0)).collect() }
    }

    /// Models in one variable, in its powers.
    pub(crate) fn of_models(models: &[Model]) -> Self {
        let row = |model: &Model| {
            let (shape, terms, error) = model.grid();
            let mut entries = vec![ZERO; shape[0]];
            terms.into_iter().for_each(|(power, value)| entries[power] = value);
            Row { error, ..Row::new(0, entries, 0) }
        };
        Self { rows: models.iter().map(row).collect() }
    }
}
