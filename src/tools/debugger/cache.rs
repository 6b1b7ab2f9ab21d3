//! The cache, as the debugger shows it.

use super::Debugger;
use crate::machine::meter::Shape;

/// The debugger goes back by keeping copies of the run, each with its cache.
const MOST_LINES: usize = 1024;
const MOST_SHOWN: usize = 32;

pub struct CacheView {
    /// The hits and misses so far.
    pub totals: String,
    /// What the latest step did. It is empty if that used no memory.
    pub news: String,
    /// All of them, or else those around the one that was used last.
    pub lines: Vec<CacheLine>,
}

pub struct CacheLine {
    pub number: usize,
    pub set: usize,
    /// `8 to 11`. `None` while it is empty.
    pub addresses: Option<String>,
    pub is_dirty: bool,
    /// If the latest step used it: whether it hit every time.
    pub has_hit: Option<bool>,
}

/// As `--cache` takes it.
pub fn cache_shape(text: &str) -> Result<Shape, String> {
    let shape: Shape = text.parse()?;
    if shape.lines > MOST_LINES {
        Err(format!("the debugger's cache may have up to {MOST_LINES} lines"))
    } else {
        Ok(shape)
    }
}

impl Debugger<'_> {
    pub fn cache(&self) -> Option<CacheView> {
        const MOST_TOLD: usize = 4;
        let cache = self.history.now.run.cache()?;
        let (shape, traffic, touches) = (cache.shape, cache.traffic, &cache.touches);
        let mut totals = format!("hits {}, misses {}", traffic.hits, traffic.misses);
        if shape.writes_back {
            totals += &format!(", write-backs {}", traffic.write_backs);
        }
        let untold = touches.len().saturating_sub(MOST_TOLD);
        let mut news = Vec::from_iter((untold > 0).then(|| "...".to_owned()));
        for touch in &touches[untold..] {
            news.push(format!(
                "{} {}",
                if touch.is_hit { "hit at" } else { "miss at" },
                self.spelt_address(touch.address)
            ));
        }
        let first = cache.latest_line() / MOST_SHOWN * MOST_SHOWN;
        let mut lines = Vec::new();
        for number in first..shape.lines.min(first + MOST_SHOWN) {
            let held = cache.held_in(number);
            let addresses =
                held.as_ref().map(|held| match (*held.addresses.start(), *held.addresses.end()) {
                    (first, last) if first == last => self.spelt_address(first),
                    (first, last) => format!("{} to {}", self.spelt_address(first), self.spelt_address(last)),
                });
            let own = touches.iter().filter(|touch| touch.line == number);
            let has_hit = own.map(|touch| touch.is_hit).reduce(|so_far, is_hit| so_far && is_hit);
            lines.push(CacheLine {
                number,
                set: number / shape.ways,
                addresses,
                is_dirty: held.is_some_and(|held| held.is_dirty),
                has_hit,
            });
        }
        Some(CacheView { totals, news: news.join(", "), lines })
    }
}
