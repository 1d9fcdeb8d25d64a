//! Binary lambda calculus.

use lazyrun_frontend::{Diagnostics, Options, Script, Source, StreamUnit, Syntax};

use crate::{assert_mentions, queries, read_as, read_source, unfolded};

fn read(name: &str, bytes: &[u8]) -> Result<Script, Diagnostics> {
    read_source(&Source::bytes(name, bytes.to_vec()), &Options::default())
}

#[test]
fn text_with_input_behind_it() {
    let script = read("two.blc", b"\xef\xbb\xbf0000 01110\r\n01110 10 1 01\n").unwrap();
    assert_eq!(unfolded(&script), "λa b. a (a b)");
    assert_eq!((script.stream_input, script.stream_unit), (b"101".into(), Some(StreamUnit::Bits)));
}

#[test]
fn packed_with_input_from_the_next_byte() {
    for name in ["id.blc8", "id.Blc"] {
        let script = read(name, b"\x2a hi\n").unwrap();
        assert_eq!(unfolded(&script), "λa. a");
        assert_eq!(script.stream_input, b" hi\n");
        assert_eq!(script.stream_unit, Some(StreamUnit::Bytes));
    }
}

#[test]
fn without_an_extension_the_content_tells_which() {
    let options = Options { syntax: Syntax::Blc, ..Options::default() };
    for bytes in [&b"\n0010"[..], b" hello"] {
        let script = read_source(&Source::bytes("-", bytes.to_vec()), &options).unwrap();
        assert_eq!(unfolded(&script), "λa. a");
    }
}

#[test]
fn bad_terms() {
    assert_mentions(read("a.blc", b"").unwrap_err(), "truncated");
    assert_mentions(read("a.blc", b"000110\n").unwrap_err(), "truncated");
    assert_mentions(read("a.blc8", b"\x00").unwrap_err(), "truncated");
    assert_mentions(read("a.blc", b"00110").unwrap_err(), "open");
    assert_mentions(read("a.blc8", b"0010").unwrap_err(), "`.blc`");
    assert_mentions(read("a.blc", b"00x").unwrap_err(), "a.blc:1:3");
}

#[test]
fn depth_is_no_obstacle() {
    let script = read_as(Syntax::Blc, &("00".repeat(200_000) + "10")).unwrap();
    assert_eq!(queries(&script)[0].size(), 200_001);
}
