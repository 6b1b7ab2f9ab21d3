//! A case's text as an editor saved it, and as it was meant.

use crate::base::source;

/// In UTF-8, with no byte-order mark and with LF to end each line. What is no text stays as it is.
pub fn plain(bytes: &[u8]) -> Vec<u8> {
    let Some(text) = source::characters(bytes) else { return bytes.to_vec() };
    // A CR on its own may be meant, unless it ends every line, as on the old Mac OS.
    let is_mac = text.ends_with('\r') && !text.contains('\n');
    text.replace(if is_mac { "\r" } else { "\r\n" }, "\n").into_bytes()
}

/// Expected output. A program may print a CR or a stray byte on purpose, so each way to read it is right.
#[derive(Clone)]
pub struct Saved {
    /// No two are alike, and the first is the plain one.
    readings: Vec<Vec<u8>>,
    /// The number of the reading that is the very bytes.
    original: usize,
}

impl Saved {
    pub fn of(bytes: Vec<u8>) -> Self {
        let mut readings = vec![plain(&bytes)];
        for reading in
            [source::characters(&bytes).map(String::into_bytes), Some(bytes.clone())].into_iter().flatten()
        {
            if !readings.contains(&reading) {
                readings.push(reading);
            }
        }
        let original = readings.iter().position(|reading| *reading == bytes).unwrap_or_default();
        Self { readings, original }
    }

    pub fn plain(&self) -> &[u8] {
        &self.readings[0]
    }

    /// The bytes that it was made of.
    pub fn original(&self) -> &[u8] {
        &self.readings[self.original]
    }

    pub fn readings(&self) -> impl Iterator<Item = &[u8]> {
        self.readings.iter().map(Vec::as_slice)
    }
}
