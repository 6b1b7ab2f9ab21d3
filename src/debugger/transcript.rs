//! A program's output so far, in a form that is cheap to copy.

use std::collections::VecDeque;
use std::rc::Rc;

const PIECE: usize = 4 << 10;
/// The latest 256 KiB are kept.
const MOST_PIECES: usize = 64;

#[derive(Clone, Default)]
pub struct Transcript {
    pieces: VecDeque<Rc<[u8]>>,
    latest: Vec<u8>,
}

impl Transcript {
    pub fn extend(&mut self, bytes: &[u8]) {
        for part in bytes.chunks(PIECE) {
            self.latest.extend(part);
            if self.latest.len() >= PIECE {
                self.pieces.push_back(std::mem::take(&mut self.latest).into());
                self.pieces.drain(..self.pieces.len().saturating_sub(MOST_PIECES));
            }
        }
    }

    pub fn text(&self) -> String {
        let parts: Vec<&[u8]> = self.pieces.iter().map(|piece| &**piece).chain([&*self.latest]).collect();
        String::from_utf8_lossy(&parts.concat()).into_owned()
    }
}
