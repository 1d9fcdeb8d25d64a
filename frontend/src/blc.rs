//! Tromp's binary lambda calculus: `00` body, `01` function argument, and `1…10` for an index.

use std::sync::Arc;

use lazyrun_term::{Budget, Index, Limit, Term};

use crate::code::{binder_name, push_within};
use crate::place::{File, Span};
use crate::{Diagnostics, Options, Script, Source, Statement, StatementKind, StreamUnit, Syntax};

/// Whether the source is to be read as BLC.
pub(crate) fn applies(source: &Source, syntax: Syntax) -> bool {
    let by_name = matches!(source.extension(), "blc" | "blc8" | "Blc" | "BLC" | "BLC8");
    syntax == Syntax::Blc || (syntax == Syntax::Auto && by_name)
}

/// The one query of a BLC source, and the input behind it.
pub(crate) fn read(
    source: &Source,
    options: &Options,
    budget: &Budget,
) -> Result<Script, Diagnostics> {
    source.check_size()?;
    let mut script = match source.undecoded().filter(|bytes| is_packed(source, bytes)) {
        Some(bytes) => packed(source.name(), bytes, budget)?,
        None => text(&source.decode(options.encoding, budget)?, budget)?,
    };
    script.files.extend(source.path().map(Into::into));
    Ok(script)
}

fn is_packed(source: &Source, bytes: &[u8]) -> bool {
    match source.extension() {
        "blc" => false,
        "blc8" | "Blc" | "BLC8" => true,
        // Packed, the characters 0 and 1 would start an open term, and so would a byte-order mark.
        _ => !matches!(bytes.trim_ascii_start(), [b'0' | b'1' | 0xef | 0xfe | 0xff, ..]),
    }
}

fn packed(name: &str, bytes: &[u8], budget: &Budget) -> Result<Script, Diagnostics> {
    let bits = bytes.iter().flat_map(|byte| (0..8).rev().map(move |shift| byte >> shift & 1 == 1));
    let mut reader = Reader { bits, read: String::new(), budget };
    let term = reader.term().map_err(|fault| {
        let looks_like_text = bytes.starts_with(b"0");
        let as_text = "this looks like bits written as text, which belong in a file named `.blc`";
        let error = fault.report(reader.read.len(), |message| {
            Diagnostics::unplaced(format_args!("`{name}`: {message}"))
        });
        error.with_notes(looks_like_text.then_some(as_text))
    })?;
    let rest = bytes[reader.read.len().div_ceil(8)..].to_vec();
    let file = File::new(name, reader.read.clone());
    Ok(script(&file, term, reader.read, rest, StreamUnit::Bytes))
}

fn text(file: &Arc<File>, budget: &Budget) -> Result<Script, Diagnostics> {
    let mut characters = file.text().char_indices().filter(|(_, c)| !c.is_whitespace());
    let mut last = (0, None);
    let bits = characters.by_ref().map_while(|(offset, character)| {
        last = (offset, Some(character));
        character.to_digit(2).map(|bit| bit == 1)
    });
    let mut reader = Reader { bits, read: String::new(), budget };
    let (outcome, read) = (reader.term(), reader.read);
    let place = file.place(Span::new(last.0..last.0 + last.1.map_or(0, char::len_utf8)));
    let term = outcome.map_err(|fault| match last.1 {
        Some(character) if !character.is_digit(2) => {
            Diagnostics::error(&place, format_args!("expected a bit, 0 or 1, found `{character}`"))
                .with_note("a file of packed bits must be named `.blc8` or `.Blc`")
        }
        _ => fault.report(read.len(), |message| Diagnostics::error(&place, message)),
    })?;
    let rest: String = characters.map(|(_, character)| character).collect();
    Ok(script(file, term, read, rest.into_bytes(), StreamUnit::Bits))
}

fn script(file: &Arc<File>, term: Term, text: String, rest: Vec<u8>, unit: StreamUnit) -> Script {
    let place = file.place(Span::new(0..file.text().len()));
    let statements =
        vec![Statement { place, text, kind: StatementKind::Query { term, at_type: None } }];
    Script { statements, stream_input: rest, stream_unit: Some(unit), ..Script::default() }
}

enum Fault {
    Truncated,
    Open { index: u32, binders: u32 },
    Limit(Limit),
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl Fault {
    fn report(self, bits: usize, error: impl FnOnce(String) -> Diagnostics) -> Diagnostics {
        match self {
            Self::Truncated => {
                error(format!("the BLC term is truncated: it is incomplete after {bits} bits"))
            }
            Self::Open { index, binders } => error(format!(
                "the BLC term is open: the variable at bit {bits} is unbound, \
                 with index {index} at λ depth {binders}"
            )),
            Self::Limit(limit) => limit.into(),
        }
    }
}

/// A node that waits for the term being read.
enum Hole {
    Body,
    Function,
    Argument(Term),
}

struct Reader<'a, Bits> {
    bits: Bits,
    read: String,
    budget: &'a Budget,
}

impl<Bits: Iterator<Item = bool>> Reader<'_, Bits> {
    fn bit(&mut self) -> Result<bool, Fault> {
        self.budget.tick()?;
        let bit = self.bits.next().ok_or(Fault::Truncated)?;
        self.read.push(if bit { '1' } else { '0' });
        Ok(bit)
    }

    fn term(&mut self) -> Result<Term, Fault> {
        let mut holes = Vec::new();
        let mut binders = 0;
        loop {
            while !self.bit()? {
                let hole = if self.bit()? { Hole::Function } else { Hole::Body };
                binders += u32::from(matches!(hole, Hole::Body));
                push_within(&mut holes, hole, self.budget)?;
            }
            let mut index = 1;
            while self.bit()? {
                index += 1;
            }
            if index > binders {
                return Err(Fault::Open { index, binders });
            }
            let mut term = Term::var(Index(index - 1));
            loop {
                self.budget.tick()?;
                term = match holes.pop() {
                    None => return Ok(term),
                    Some(Hole::Function) => break,
                    Some(Hole::Argument(function)) => Term::app(function, term),
                    Some(Hole::Body) => {
                        binders -= 1;
                        Term::lam(binder_name(binders as usize), term)
                    }
                };
            }
            holes.push(Hole::Argument(term));
        }
    }
}
