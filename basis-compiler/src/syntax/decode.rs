//! Text from a file as editors and spreadsheets save it.

/// Bytes that are neither UTF-8 nor UTF-16.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Undecodable {
    /// The text up to the first bad byte.
    pub readable: String,
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and makes every line end in `\n`.
///
/// # Errors
/// If the bytes are in some other encoding. A code page is never guessed.
pub fn decode_text(bytes: &[u8]) -> Result<String, Undecodable> {
    // In UTF-16, every other byte of ASCII text is zero. Without a byte-order mark, text is taken for UTF-16 if over
    // half of its odd bytes, or of its even bytes, are zero.
    let is_mostly_zero = |parity: usize| {
        let zeros = bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
        4 * zeros > bytes.len()
    };
    let (text, whole) = match bytes {
        [0xFF, 0xFE, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] => utf16(bytes, u16::from_be_bytes),
        _ if is_mostly_zero(1) => utf16(bytes, u16::from_le_bytes),
        _ if is_mostly_zero(0) => utf16(bytes, u16::from_be_bytes),
        _ => bytes
            .utf8_chunks()
            .next()
            .map_or((String::new(), true), |chunk| (chunk.valid().into(), chunk.invalid().is_empty())),
    };
    let text = with_plain_line_ends(text);
    match text.find('\0') {
        None if whole => Ok(text),
        end => Err(Undecodable { readable: text[..end.unwrap_or(text.len())].into() }),
    }
}

/// That code page is the first 256 characters of Unicode, but for these from 0x80 on.
pub(crate) fn from_windows_1252(bytes: &[u8]) -> String {
    const OWN: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";
    let own = |byte: u8| OWN.chars().nth(byte.checked_sub(0x80)?.into());
    bytes.iter().map(|&byte| own(byte).unwrap_or(byte.into())).collect()
}

/// Turns `\r\n` and `\r` into `\n`, and drops a byte-order mark. It works in place, since a data file may be large.
fn with_plain_line_ends(mut text: String) -> String {
    text.drain(..text.len() - text.trim_start_matches('\u{FEFF}').len());
    if !text.contains('\r') {
        return text;
    }
    let mut bytes = text.into_bytes();
    let mut follows_return = false;
    bytes.retain_mut(|byte| {
        let is_kept = !(follows_return && *byte == b'\n');
        follows_return = *byte == b'\r';
        if follows_return {
            *byte = b'\n';
        }
        is_kept
    });
    String::from_utf8(bytes).expect("only whole characters were changed")
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (String, bool) {
    let (pairs, odd) = bytes.as_chunks();
    let text: String = char::decode_utf16(pairs.iter().copied().map(unit)).map_while(Result::ok).collect();
    let whole = odd.is_empty() && text.encode_utf16().count() == pairs.len();
    (text, whole)
}
