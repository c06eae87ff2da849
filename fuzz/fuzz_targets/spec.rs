//! Any bytes as a spec file: decoding, parsing, resolving and printing errors must not panic or hang.
#![no_main]

use basis_compiler::__private::{decode_text, front_end};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(text) = decode_text(bytes) {
        _ = front_end(&text);
    }
});
