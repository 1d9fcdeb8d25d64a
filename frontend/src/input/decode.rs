//! From bytes to characters.
//!
//! A code page is never guessed. Bytes that do not decode become U+FFFD, which is harmless in a
//! comment and an error anywhere else.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// An encoding, known by any of its WHATWG labels: `windows-1253`, `latin1`, `shift_jis`, ….
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextEncoding(&'static Encoding);

impl FromStr for TextEncoding {
    type Err = String;

    fn from_str(label: &str) -> Result<Self, String> {
        let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
        let found = find(label).or_else(|| find(&label.replace(['-', '_'], "")));
        found.map(Self).ok_or_else(|| {
            "unknown encoding; try utf-8, utf-16le, windows-1252, windows-1253 or shift_jis".into()
        })
    }
}

impl fmt::Display for TextEncoding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.0.name())
    }
}

pub(super) fn decode(bytes: &[u8], declared: Option<TextEncoding>) -> Cow<'_, str> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=0xff, _, 0, 0, 1..=0xff, _, 0, 0, ..] => {
            utf32(bytes, u32::from_le_bytes)
        }
        [0, 0, 0xfe, 0xff, ..] | [0, 0, _, 1..=0xff, 0, 0, ..] => utf32(bytes, u32::from_be_bytes),
        // A byte-order mark overrules the encoding that is asked for.
        _ => declared.map_or_else(|| unmarked(bytes), |declared| declared.0).decode(bytes).0,
    }
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Cow<'_, str> {
    let character =
        |bytes: &[u8]| bytes.try_into().ok().and_then(|bytes| char::from_u32(unit(bytes)));
    bytes.chunks(4).map(|bytes| character(bytes).unwrap_or('�')).collect()
}

/// Scripts are mostly ASCII, which UTF-16 pads with a zero on one side.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |side| sample.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let pads = |many: usize, few: usize| many * 8 > sample.len() && many > few * 8;
    match (zeros(0), zeros(1)) {
        _ if !bytes.len().is_multiple_of(2) => UTF_8,
        (even, odd) if pads(odd, even) => UTF_16LE,
        (even, odd) if pads(even, odd) => UTF_16BE,
        _ => UTF_8,
    }
}
