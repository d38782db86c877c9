//! From bytes to text, whichever editor or system saved them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::FileError;
use super::cause::Cause;
use crate::model::limits;

pub(super) fn bytes_of(path: &Path) -> Result<Vec<u8>, FileError> {
    File::open(path)
        .and_then(limited)
        .map_err(|error| FileError::reading(path, &error))
}

/// Stops one byte past the limit, which is enough to be refused.
pub(super) fn limited(input: impl Read) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(super) fn check_size(bytes: usize) -> Result<(), Cause> {
    if bytes as u64 > limits::FILE_BYTES {
        return Err(Cause::TooLarge);
    }
    Ok(())
}

/// The text with line feeds as its only line ends, and a notice if its encoding had to be assumed.
pub(super) fn decode(bytes: &[u8]) -> Result<(String, Option<String>), Cause> {
    check_size(bytes.len())?;
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(Cause::Archive);
    }
    if bytes.starts_with(b"\x1f\x8b") {
        return Err(Cause::Compressed);
    }
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(Cause::Utf32);
    }
    let marked = Encoding::for_bom(bytes)
        .map(|(encoding, _)| encoding)
        .or_else(|| unmarked_utf16(bytes));
    let known = marked
        .or_else(|| str::from_utf8(bytes).is_ok().then_some(UTF_8))
        .or_else(|| declared(bytes));
    let known = known.or_else(|| is_damaged_utf8(bytes).then_some(UTF_8));
    let encoding = known.unwrap_or(WINDOWS_1252);
    let (text, is_damaged) = encoding.decode_without_bom_handling(bytes);
    // DOS tools end a file with Ctrl-Z, and some pad it with zeros.
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches(['\u{1a}', '\0']);
    if text.contains('\0') {
        return Err(Cause::NotText);
    }
    let text = with_line_feeds(text);
    if text.trim().is_empty() {
        return Err(Cause::Empty);
    }
    if is_damaged {
        let line = text
            .split('\u{fffd}')
            .next()
            .unwrap_or("")
            .matches('\n')
            .count()
            + 1;
        return Err(Cause::Damaged {
            line,
            encoding: encoding.name(),
        });
    }
    let assumed = "The file is not UTF-8 and was read as Windows-1252; if names look wrong, save \
                   it as UTF-8.";
    Ok((text, known.is_none().then(|| assumed.into())))
}

pub(super) fn with_line_feeds(text: &str) -> String {
    text.replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n")
}

/// Text in a code page is hardly ever valid UTF-8 by chance, so as much good as bad means stray
/// bytes.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let good = bytes
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars())
        .filter(|character| !character.is_ascii());
    good.count()
        >= bytes
            .utf8_chunks()
            .filter(|chunk| !chunk.invalid().is_empty())
            .count()
}

/// Every format is mostly ASCII, which in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(512);
    let zeros_at = |side: usize| {
        pairs()
            .filter(|pair| pair[side] == 0 && pair[1 - side] != 0)
            .count()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|(side, _)| 4 * zeros_at(*side) > pairs().count())
        .map(|hit| hit.1)
}

/// The encoding that an XML declaration names, where that can explain bytes that are not UTF-8.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = head
        .trim_start()
        .strip_prefix("<?xml")?
        .split("?>")
        .next()?;
    let label = declaration
        .split_once("encoding")?
        .1
        .split(['"', '\''])
        .nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
}

/// The text of a file that is no workspace, or of standard input for `-`.
pub(crate) fn text_of(path: &Path) -> Result<String, FileError> {
    let bytes = if path == Path::new("-") {
        limited(std::io::stdin()).map_err(|error| FileError::reading(path, &error))?
    } else {
        bytes_of(path)?
    };
    let (text, _) =
        decode(&bytes).map_err(|cause| FileError::new(&path.display().to_string(), cause))?;
    Ok(text)
}
