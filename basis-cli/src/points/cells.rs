//! Splits a table's text into rows of cells, and reads numbers as people write them.

/// A line that is not blank or a comment, with its number.
pub struct Line<'t> {
    pub number: usize,
    pub text: &'t str,
}

pub fn lines(text: &str) -> Vec<Line<'_>> {
    let is_filler = |c: char| c.is_whitespace() || ",;|\"".contains(c);
    let has_content =
        |line: &Line| !line.text.chars().all(is_filler) && !line.text.trim_start().starts_with("//");
    text.lines().zip(1..).map(|(text, number)| Line { number, text }).filter(has_content).collect()
}

#[derive(Clone, Copy, PartialEq)]
pub enum Separator {
    Mark(u8),
    Space,
}

impl Separator {
    /// The separator of a row of numbers.
    pub fn of(row: &str) -> Self {
        // In `1,5 2,5` the commas are decimal; in `1, 5` and `1,5` they separate.
        let words: Vec<&str> = row.split_whitespace().collect();
        let has_decimal_commas = words.len() > 1
            && words
                .iter()
                .all(|word| number(word).is_some() && !word.starts_with(',') && !word.ends_with(','));
        let mark = [b';', b'\t', b'|', b','].into_iter().find(|&mark| row.trim().contains(char::from(mark)));
        mark.filter(|&mark| mark != b',' || !has_decimal_commas).map_or(Self::Space, Self::Mark)
    }

    /// The trimmed cells, without empty ones at the end.
    pub fn split(self, row: &str) -> Vec<String> {
        let mut cells: Vec<String> = match self {
            Self::Space => row.split_whitespace().map(Into::into).collect(),
            Self::Mark(mark) if !row.contains('"') => row.split(char::from(mark)).map(Into::into).collect(),
            Self::Mark(mark) => {
                let mut reader =
                    csv::ReaderBuilder::new().has_headers(false).delimiter(mark).from_reader(row.as_bytes());
                reader.records().next().and_then(Result::ok).iter().flatten().map(Into::into).collect()
            }
        };
        cells.iter_mut().for_each(|cell| {
            *cell = cell.trim_matches(|c: char| c.is_whitespace() || c == '"' || c == '\u{200B}').into()
        });
        while cells.last().is_some_and(String::is_empty) {
            cells.pop();
        }
        cells
    }
}

/// A decimal number, with a point or a comma. It may be infinite.
pub fn number(cell: &str) -> Option<f64> {
    let plain = cell.replace(['−', '–'], "-").replace(',', ".");
    plain.chars().all(|c| c.is_ascii_digit() || "+-.eE".contains(c)).then(|| plain.parse().ok()).flatten()
}

/// Whether a cell such as `1,250` could also be a whole number with its thousands marked.
pub fn may_be_grouped(cell: &str) -> bool {
    let digits = cell.trim_start_matches(['-', '+', '−']).split_once(',');
    digits.is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3
    })
}
