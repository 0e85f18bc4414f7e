//! From bytes to text.

pub(crate) use unicode::{Decoder, decoder};

/// What to say of a file whose text has a zero in it.
pub const NOT_TEXT: &str = "is not text, or is UTF-16 with no byte-order mark. If it is the right \
                            file, save it as UTF-8.";

#[cfg(not(target_family = "wasm"))]
mod unicode {
    use std::borrow::Cow;
    use std::io::Read;

    use encoding_rs::UTF_8;
    use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

    pub type Decoder<R> = DecodeReaderBytes<R, Vec<u8>>;

    pub fn decoder<R: Read>(bytes: R) -> Decoder<R> {
        DecodeReaderBytesBuilder::new()
            .encoding(Some(UTF_8))
            .bom_override(true)
            .build(bytes)
    }

    pub fn text(bytes: &[u8]) -> Cow<'_, str> {
        UTF_8.decode(bytes).0
    }
}

/// The page has had the browser decode the file. The library's tables would add 130 KB to the app.
#[cfg(target_family = "wasm")]
mod unicode {
    pub type Decoder<R> = R;

    pub fn decoder<R>(bytes: R) -> R {
        bytes
    }

    pub fn text(bytes: &[u8]) -> std::borrow::Cow<'_, str> {
        String::from_utf8_lossy(bytes)
    }
}

/// UTF-8, unless a byte-order mark says UTF-16. A bad byte becomes U+FFFD. The text has LF alone at the
/// end of each line, and plain spaces for no-break ones.
pub fn decode(bytes: &[u8]) -> String {
    plain(&unicode::text(bytes))
        .replace("\r\n", "\n")
        .replace('\r', "\n")
}

/// Some editors pad a file with zeros, or end it with DOS's Ctrl-Z.
pub(crate) fn plain(text: &str) -> String {
    let text = text.trim_end_matches(['\0', '\x1a']);
    text.trim_start_matches('\u{feff}').replace('\u{a0}', " ")
}
