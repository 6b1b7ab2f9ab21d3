//! Help for walking a tree of blocks: a join, and the blocks that can be reached only through it.
//!
//! What a walk learns in one block holds in all those below it, and is undone before it turns to a sibling.

/// A vector whose changes can be undone.
pub struct Undoable<T> {
    items: Vec<T>,
    trail: Vec<(usize, T)>,
}

impl<T: Copy + Default> Undoable<T> {
    pub fn new() -> Self {
        Self { items: Vec::new(), trail: Vec::new() }
    }

    pub fn get(&self, index: usize) -> T {
        self.items.get(index).copied().unwrap_or_default()
    }

    pub fn set(&mut self, index: usize, item: T) {
        if index >= self.items.len() {
            self.items.resize(index + 1, T::default());
        }
        self.trail.push((index, std::mem::replace(&mut self.items[index], item)));
    }

    pub fn checkpoint(&self) -> usize {
        self.trail.len()
    }

    /// The index of every change since `checkpoint`.
    pub fn changed_since(&self, checkpoint: usize) -> impl Iterator<Item = usize> {
        self.trail[checkpoint..].iter().map(|&(index, _)| index)
    }

    /// Undoes every change since `checkpoint`.
    pub fn restore(&mut self, checkpoint: usize) {
        for (index, item) in self.trail.drain(checkpoint..).rev() {
            self.items[index] = item;
        }
    }
}
