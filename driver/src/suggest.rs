//! The nearest valid name to a mistyped one.

/// The end of an error message that offers the candidate most like `written`.
pub fn did_you_mean<'a>(written: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let written = written.to_lowercase();
    let likeness = |candidate: &&str| strsim::jaro_winkler(&written, candidate);
    let nearest = candidates.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    nearest.map(|name| format!("; did you mean `{name}`?")).unwrap_or_default()
}
