//! A set of small numbers: the facts that answers rest on.

/// The ids of the facts that one file's answers rest on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Consulted {
    words: Vec<u64>,
}

impl Consulted {
    /// Adds an id.
    pub fn insert(&mut self, id: u32) {
        let word = id as usize / 64;
        if word >= self.words.len() {
            self.words.resize(word + 1, 0);
        }
        self.words[word] |= 1 << (id % 64);
    }

    /// The ids, in order.
    pub fn ids(&self) -> Vec<u32> {
        let mut ids = Vec::new();
        for (first, &word) in (0..).step_by(64).zip(&self.words) {
            let mut rest = word;
            while rest != 0 {
                ids.push(first + rest.trailing_zeros());
                rest &= rest - 1;
            }
        }
        ids
    }
}
