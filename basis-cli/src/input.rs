//! The text of a drawing or a table.

use std::io::Read;
use std::path::Path;

use basis_compiler::__private::decode_text;
use flate2::read::MultiGzDecoder;

use crate::failure::{Failure, Outcome};
use crate::limits::MOST_BYTES;

const GZIP_SIGNATURE: [u8; 2] = [0x1F, 0x8B];

/// Bytes of some other code page can only be in titles and labels, so they do no harm.
pub fn read_text(path: &Path) -> Outcome<String> {
    let file = path.display();
    let read_all = |source: &mut dyn Read, verb: &str| {
        let mut bytes = Vec::new();
        match source.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes) {
            Ok(count) if count <= MOST_BYTES => Ok(bytes),
            Ok(_) => Err(Failure::Input(format!("{file} holds over {} MiB", MOST_BYTES >> 20))),
            Err(cause) => Err(Failure::Input(format!("cannot {verb} {file}: {cause}"))),
        }
    };
    let mut source =
        std::fs::File::open(path).map_err(|cause| Failure::Input(format!("cannot read {file}: {cause}")))?;
    let mut bytes = read_all(&mut source, "read")?;
    if bytes.starts_with(&GZIP_SIGNATURE) {
        bytes = read_all(&mut MultiGzDecoder::new(&bytes[..]), "unzip")?;
    }
    let text =
        decode_text(&bytes).ok().or_else(|| decode_text(String::from_utf8_lossy(&bytes).as_bytes()).ok());
    text.ok_or_else(|| {
        Failure::Input(format!(
            "{file} is not a text file; save a spreadsheet as CSV, and a drawing as plain SVG"
        ))
    })
}
