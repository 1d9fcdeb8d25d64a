//! The nearest valid name to a mistyped one.

use lazyrun_frontend::nearest;

/// What stands between an error and the advice after it: a question that offers a candidate, or a
/// bare semicolon if none is like what was `written`.
pub fn did_you_mean<'a>(written: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let candidates: Vec<_> = candidates.into_iter().collect();
    let lowercase = written.to_lowercase();
    let overlaps = |name: &&str| {
        lowercase.len().min(name.len()) > 1
            && (name.contains(&lowercase) || lowercase.contains(name))
    };
    let meant = nearest(written, candidates.iter().copied()).or_else(|| {
        candidates
            .into_iter()
            .filter(overlaps)
            .min_by_key(|name| name.len().abs_diff(written.len()))
    });
    meant.map_or(";".to_owned(), |name| format!("; did you mean `{name}`?"))
}
