//! The `as` imports of a file: the only way for a name to mean something that ends otherwise.

pub(crate) struct Renames {
    /// A bit for each new name, which lets nearly every other name be dismissed at once.
    sieve: [u64; 4],
    /// Sorted.
    all: Vec<Rename>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rename {
    new: Box<str>,
    /// The last segment of the imported name.
    pub old: Box<str>,
}

impl Renames {
    /// Takes the `a.b` and the `c` of each `import a.b as c`.
    pub fn new<'a>(imports: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let mut renames = Self { sieve: [0; 4], all: Vec::new() };
        for (imported, new) in imports {
            let old = imported.rsplit('.').next().unwrap_or_default();
            if new != old {
                let (word, bit) = place_in_sieve(new);
                renames.sieve[word] |= bit;
                renames.all.push(Rename { new: new.into(), old: old.into() });
            }
        }
        renames.all.sort_unstable();
        renames.all.dedup();
        renames
    }

    /// Those whose new name is `name`.
    #[inline]
    pub fn of(&self, name: &str) -> &[Rename] {
        let (word, bit) = place_in_sieve(name);
        if self.sieve[word] & bit == 0 {
            return &[];
        }
        let start = self.all.partition_point(|rename| &*rename.new < name);
        let end = self.all.partition_point(|rename| &*rename.new <= name);
        &self.all[start..end]
    }
}

#[inline]
fn place_in_sieve(name: &str) -> (usize, u64) {
    let first = usize::from(name.bytes().next().unwrap_or(0));
    let last = usize::from(name.bytes().next_back().unwrap_or(0));
    let hash = name.len() * 67 + first * 13 + last;
    (hash / 64 % 4, 1 << (hash % 64))
}
