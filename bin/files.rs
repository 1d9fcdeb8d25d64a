//! Writing files: whole or not at all, and never over an input.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// A file with one of these endings is taken for a script even if this run has not read it.
const SCRIPT_EXTENSIONS: [&str; 4] = ["lam", "lc", "blc", "blc8"];

/// Says in an error what could not be done, and to which file.
pub(crate) fn at_path(verb: &str, path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("cannot {verb} {}: {error}", path.display()))
}

/// Refuses a path that is a script or cannot be written, before any work is spent on it.
pub(crate) fn check_target(path: &Path, inputs: &[PathBuf]) -> io::Result<()> {
    spare_scripts(path, inputs).and_then(|()| stage(path)).map(drop).map_err(at_path("write", path))
}

/// Replaces the file at `path`. If anything fails, the old one is as it was.
pub(crate) fn replace(path: &Path, contents: &mut dyn Read, inputs: &[PathBuf]) -> io::Result<()> {
    spare_scripts(path, inputs).map_err(at_path("write", path))?;
    overwrite(path, contents)
}

/// Does what [`replace`] does, also to a script.
pub(crate) fn replace_script(path: &Path, text: &str) -> io::Result<()> {
    overwrite(path, &mut text.as_bytes())
}

/// Whether a file of this name is read as binary lambda calculus.
pub(crate) fn is_binary_script(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    SCRIPT_EXTENSIONS[2..].iter().any(|binary| extension.eq_ignore_ascii_case(binary))
}

fn overwrite(path: &Path, contents: &mut dyn Read) -> io::Result<()> {
    let mut write = || match stage(path)? {
        Some((mut staged, target)) => {
            io::copy(contents, staged.as_file_mut())?;
            staged.as_file().sync_data()?;
            staged.persist(target).map(drop).map_err(|error| error.error)
        }
        None => io::copy(contents, &mut File::options().write(true).open(path)?).map(drop),
    };
    write().map_err(at_path("write", path))
}

/// An empty file beside the target, and the target; `None` for a device or a pipe, which is
/// written in place.
fn stage(path: &Path) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(path).ok();
    let mut builder = tempfile::Builder::new();
    match &existing {
        Some(metadata) if metadata.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Some(metadata) if !metadata.is_file() => return Ok(None),
        Some(metadata) if metadata.permissions().readonly() => {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        Some(metadata) => _ = builder.permissions(metadata.permissions()),
        // A temporary file is private, where a new file is as open as the umask allows.
        #[cfg(unix)]
        None => _ = builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666)),
        #[cfg(not(unix))]
        None => {}
    }
    let directory = target.parent().filter(|parent| !parent.as_os_str().is_empty());
    // The library's own message would name the temporary file.
    let explain = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => io::Error::other("its folder does not exist"),
        kind => kind.into(),
    };
    let staged = builder.tempfile_in(directory.unwrap_or(Path::new("."))).map_err(explain)?;
    Ok(Some((staged, target)))
}

fn spare_scripts(path: &Path, inputs: &[PathBuf]) -> io::Result<()> {
    if path.is_file() && is_script(&path.canonicalize()?, inputs) {
        return Err(io::Error::other("it is a script, and output never overwrites one"));
    }
    Ok(())
}

fn is_script(target: &Path, inputs: &[PathBuf]) -> bool {
    let extension = target.extension().unwrap_or_default();
    SCRIPT_EXTENSIONS.iter().any(|script| extension.eq_ignore_ascii_case(script))
        || inputs.iter().any(|input| same_file::is_same_file(input, target).unwrap_or(false))
}
