//! Files as people save them.

use lazyrun_frontend::{Diagnostics, Options, Source};

use crate::{assert_mentions, check, read, read_source, unfolded};

const SCRIPT: &str = "k = λx y.\n  x -- café\n\nk a\n";
const MEANING: &str = "(λx y. x) a";

fn read_bytes(bytes: impl Into<Vec<u8>>, encoding: Option<&str>) -> Result<String, Diagnostics> {
    let encoding = encoding.map(|label| label.parse().unwrap());
    let options = Options { encoding, ..Options::default() };
    read_source(&Source::bytes("s.lam", bytes.into()), &options).map(|script| unfolded(&script))
}

#[test]
fn unicode_with_and_without_a_mark_and_any_line_end() {
    for mark in ["", "\u{feff}"] {
        for line_end in ["\n", "\r\n", "\r", "\r\r\n"] {
            let text = format!("{mark}{}", SCRIPT.replace('\n', line_end));
            let encoded: [Vec<u8>; 5] = [
                text.clone().into(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
                text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
            ];
            for bytes in encoded {
                assert_eq!(read_bytes(bytes, None).unwrap(), MEANING, "{text:?}");
            }
        }
    }
    assert_eq!(read("a\r\n\rb\x1a").statements[1].place.line(), 3);
}

#[test]
fn a_code_page_matters_only_outside_comments() {
    assert_eq!(read_bytes(b"a -- caf\xe9\nb", None).unwrap(), "a; b");
    assert_mentions(read_bytes(b"\xebx. x", None).unwrap_err(), "--encoding");
    assert_eq!(read_bytes(b"\xebx. x", Some("cp1253")).unwrap(), "λx. x");
    assert_eq!(read_bytes(b"caf\xe9", Some("latin-1")).unwrap(), "café");
}

#[test]
fn pasted_text() {
    check(&[
        ("(𝜆𝑥.\u{a0}𝑥)\u{2009}(\\ℎ → ℎ′ ℎ)", "(λx. x) (λh. h' h)"),
        ("a ∗ b − c ≤ d", "a * b - c <= d"),
        ("k\u{200b}1 = \u{ad}a\n\u{200b}k1", "a"),
        ("cafe\u{301} = a\ncafé", "a"),
        ("ﬁx （f）", "fix f"),
        ("\u{2126} = a\nΩ\n\x0cΩ", "a; a"),
        ("\u{b5}a. \u{2329}x ∥ a\u{232a}", "μa. ⟨x ‖ a⟩"),
    ]);
}

#[test]
fn long_texts_are_cleaned_alike() {
    let script = read(&"e\u{301}\r\n".repeat(40_000));
    assert_eq!(script.statements.last().unwrap().place.line(), 40_000);
    assert!(script.statements.iter().all(|statement| statement.text == "é"));
}
