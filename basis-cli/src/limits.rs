//! The limits on what the command reads and writes. The manual lists them under "Limits".

/// Of a file, also once it is unzipped, and once a drawing's entities and copies are written out.
pub const MOST_BYTES: usize = 256 << 20;

/// The lines of a table that are not blank.
pub const MOST_ROWS: usize = 2_000_000;
pub const MOST_COLUMNS: usize = 10_000;
pub const MOST_LINE_BYTES: usize = 1 << 20;

/// XML entities that a drawing declares, and references to them. The parser searches the list for each reference.
pub const MOST_ENTITIES: usize = 2_000;
pub const MOST_ENTITY_REFERENCES: usize = 500_000;
/// XML nodes, both in the file and with every `<use>` written out. Hidden ones count.
pub const MOST_NODES: usize = 2_000_000;
pub const MOST_DEPTH: usize = 200;
/// Comparisons of a style sheet's selectors with elements.
pub const MOST_SELECTOR_STEPS: usize = 100_000_000;
pub const MOST_PATHS: usize = 50_000;
/// Lines, cubics and arcs in all paths.
pub const MOST_SEGMENTS: usize = 500_000;

pub const MOST_MESH_VERTICES: usize = 4_000_000;
/// About one for each pixel of the picture.
pub const MOST_PICTURE_VERTICES: usize = 250_000;
