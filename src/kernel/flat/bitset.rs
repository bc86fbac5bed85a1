/// A set of small numbers that finds its least member quickly, however few there are.
///
/// Each bit of `summary` says that a word of `words` is not empty.
pub struct BitSet {
    words: Vec<u64>,
    summary: Vec<u64>,
    /// No word of `summary` before this one has a bit set.
    lowest: usize,
    len: usize,
}

impl BitSet {
    pub fn new(capacity: usize) -> Self {
        let words = capacity.div_ceil(64);
        Self {
            words: vec![0; words],
            summary: vec![0; words.div_ceil(64)],
            lowest: usize::MAX,
            len: 0,
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// `member` must not be in the set.
    #[inline]
    pub fn insert(&mut self, member: u32) {
        let index = member as usize / 64;
        let word = &mut self.words[index];
        if *word == 0 {
            self.summary[index / 64] |= 1 << (index % 64);
            self.lowest = self.lowest.min(index / 64);
        }
        *word |= 1 << (member % 64);
        self.len += 1;
    }

    /// `member` must be in the set.
    #[inline]
    pub fn remove(&mut self, member: u32) {
        let index = member as usize / 64;
        self.words[index] &= !(1 << (member % 64));
        if self.words[index] == 0 {
            self.summary[index / 64] &= !(1 << (index % 64));
        }
        self.len -= 1;
        if self.len == 0 {
            self.lowest = usize::MAX;
        }
    }

    #[inline]
    pub fn contains(&self, member: u32) -> bool {
        self.words[member as usize / 64] >> (member % 64) & 1 == 1
    }

    #[inline]
    pub fn first(&mut self) -> Option<u32> {
        let index = self.first_word()?;
        Some(index as u32 * 64 + self.words[index].trailing_zeros())
    }

    #[inline]
    fn first_word(&mut self) -> Option<usize> {
        while *self.summary.get(self.lowest)? == 0 {
            self.lowest += 1;
        }
        Some(self.lowest * 64 + self.summary[self.lowest].trailing_zeros() as usize)
    }
}
