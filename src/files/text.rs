//! Text files as editors on any platform save them, and TOML on top of that.

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use serde::de::DeserializeOwned;

const TEXT_LIMIT: u64 = 16 << 20;

/// UTF-8, or the UTF-16 that a byte-order mark announces, as text with `\n` for CRLF.
pub fn decode_text(bytes: &[u8]) -> Result<String> {
    let text = match bytes {
        [0xff, 0xfe, rest @ ..] => decode_utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => decode_utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => str::from_utf8(rest)
            .map(str::to_owned)
            .map_err(|error| anyhow!("line {} is not UTF-8", line_at(rest, error.valid_up_to()))),
    }?;
    ensure!(!text.contains('\0'), "it holds NUL bytes, as UTF-16 does; save it as UTF-8");
    Ok(if text.contains('\r') { text.replace("\r\n", "\n") } else { text })
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, rest) = bytes.as_chunks();
    ensure!(rest.is_empty(), "it starts as UTF-16, but ends in the middle of a character");
    let mut text = String::with_capacity(pairs.len());
    for decoded in char::decode_utf16(pairs.iter().copied().map(unit)) {
        let line = || line_at(text.as_bytes(), text.len());
        let character = decoded.map_err(|_| anyhow!("line {} is not valid UTF-16", line()))?;
        text.push(character);
    }
    Ok(text)
}

/// The number of the line that holds the byte at `offset`.
pub fn line_at(text: &[u8], offset: usize) -> u32 {
    memchr::memchr_iter(b'\n', &text[..offset.min(text.len())]).count() as u32 + 1
}

/// A text file that people edit, decoded, or `None` if there is no such file.
pub fn read_text(path: &Path) -> Result<Option<String>> {
    let decode = |bytes: Vec<u8>| decode_text(&bytes).with_context(|| path.display().to_string());
    super::read(path, TEXT_LIMIT)?.map(decode).transpose()
}

/// The text of a listfile, in which CMake takes any bytes. `None` if it cannot be read.
pub fn listfile(path: &Path) -> Option<String> {
    Some(String::from_utf8_lossy(&super::read(path, TEXT_LIMIT).ok()??).into_owned())
}

/// `text` as TOML. `path` is for the error, which reads `path:line: cause`.
fn parse_toml<T: DeserializeOwned>(path: &Path, text: &str) -> Result<T> {
    toml::from_str(text).map_err(|error| {
        let line = line_at(text.as_bytes(), error.span().map_or(0, |span| span.start));
        anyhow!("{}:{line}: {}", path.display(), error.message().trim_end())
    })
}

/// The same, for a format with a top-level `version` of which `newest` is the last that is known.
/// That is looked at first, since a later version may well have other keys.
pub fn parse_versioned_toml<T: DeserializeOwned>(
    path: &Path,
    text: &str,
    newest: u32,
) -> Result<T> {
    #[derive(serde::Deserialize)]
    struct Header {
        version: Option<toml::Spanned<u32>>,
    }
    if let Header { version: Some(version) } = parse_toml(path, text)? {
        let (line, version) =
            (line_at(text.as_bytes(), version.span().start), version.into_inner());
        ensure!(
            (1..=newest).contains(&version),
            "{}:{line}: version {version} is not known to this cmtui, which reads up to version {newest}",
            path.display()
        );
    }
    parse_toml(path, text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_encoding_gives_the_same_text() {
        let saved = "\u{feff}a = \"é😀\"\r\nb = 1\r\n";
        let little: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = saved.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [saved.as_bytes(), &little, &big] {
            assert_eq!(decode_text(bytes).unwrap(), "a = \"é😀\"\nb = 1\n");
        }
    }

    #[test]
    fn errors_name_the_line() {
        assert_eq!(decode_text(b"a\n\xe9\n").unwrap_err().to_string(), "line 2 is not UTF-8");
        let error = parse_toml::<toml::Table>(Path::new("x.toml"), "a = 1\nb = \n").unwrap_err();
        assert!(error.to_string().starts_with("x.toml:2: "), "{error}");
    }

    #[test]
    fn deep_nesting_is_an_error_and_no_crash() {
        let text = format!("a = {}", "[".repeat(100_000));
        assert!(parse_toml::<toml::Table>(Path::new("x.toml"), &text).is_err());
    }
}
