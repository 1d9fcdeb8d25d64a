//! Words as compact notation reads them.

use std::iter;

/// The single-letter names that a word runs together, each with its digits, subscripts and primes.
pub fn letters(mut word: &str) -> impl Iterator<Item = &str> {
    let starts_name = |c: char| c.is_alphabetic() && !matches!(c, 'ᵢ'..='ᵪ' | 'ₐ'..='ₜ' | 'ⱼ');
    iter::from_fn(move || {
        let mut later = word.char_indices().skip(1);
        let length = later.find(|&(_, c)| starts_name(c)).map_or(word.len(), |(offset, _)| offset);
        let (first, rest) = word.split_at(length);
        word = rest;
        Some(first).filter(|first| !first.is_empty())
    })
}

/// Whether compact notation reads the word as more than one name.
pub fn has_several_letters(word: &str) -> bool {
    letters(word).nth(1).is_some()
}
