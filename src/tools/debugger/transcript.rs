//! A program's output so far, in a form that is cheap to copy.

use std::collections::VecDeque;
use std::rc::Rc;

use gfsc_runtime::io::Output;

const PIECE: usize = 4 << 10;
/// The latest 256 KiB are kept.
const MOST_PIECES: usize = 64;

#[derive(Clone, Default)]
pub struct Transcript {
    pieces: VecDeque<Rc<[u8]>>,
    latest: Vec<u8>,
    /// Whether its start has been dropped.
    pub is_cut: bool,
}

impl Output for Transcript {
    fn write(&mut self, bytes: &[u8]) {
        for part in bytes.chunks(PIECE) {
            self.latest.extend(part);
            if self.latest.len() >= PIECE {
                self.pieces.push_back(std::mem::take(&mut self.latest).into());
            }
            if self.pieces.len() > MOST_PIECES {
                self.pieces.pop_front();
                self.is_cut = true;
            }
        }
    }
}

impl Transcript {
    pub fn text(&self) -> String {
        let parts: Vec<&[u8]> = self.pieces.iter().map(|piece| &**piece).chain([&*self.latest]).collect();
        String::from_utf8_lossy(&parts.concat()).into_owned()
    }
}
