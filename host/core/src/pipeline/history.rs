//! The passes of `format` so far, to tell rules that are getting somewhere from rules that never will.

use crate::registry::RuleId;
use prose_plugin_api::Stage;
use std::collections::BTreeMap;
use std::hash::{BuildHasher, RandomState};

/// Passes in a row that may leave no fewer fixes pending than some earlier pass did.
const PATIENCE: usize = 100;

pub(super) struct History {
    /// The first is the text as it was, which no rule made.
    texts: Vec<Text>,
    hasher: RandomState,
    fewest_pending: BTreeMap<Stage, usize>,
    /// How many texts there were when fewer fixes were last pending than ever before.
    last_progress: usize,
    size_limit: usize,
}

struct Text {
    digest: u64,
    made_by: Vec<RuleId>,
}

impl History {
    pub fn new(text: &str) -> Self {
        let hasher = RandomState::new();
        Self {
            texts: vec![Text { digest: hasher.hash_one(text), made_by: Vec::new() }],
            hasher,
            fewest_pending: BTreeMap::new(),
            last_progress: 0,
            size_limit: 100 * text.len() + (1 << 20),
        }
    }

    /// Fails with the rules at fault if the text has come round again, or only keeps growing.
    pub fn record(
        &mut self,
        text: &str,
        made_by: Vec<RuleId>,
        stage: Stage,
        pending: usize,
    ) -> Result<(), Vec<RuleId>> {
        let digest = self.hasher.hash_one(text);
        let earlier = self.texts.iter().position(|text| text.digest == digest);
        self.texts.push(Text { digest, made_by: distinct(made_by) });
        if let Some(earlier) = earlier {
            return Err(self.rules_since(earlier + 1));
        }

        if self.fewest_pending.get(&stage).is_none_or(|&fewest| pending < fewest) {
            self.fewest_pending.insert(stage, pending);
            self.last_progress = self.texts.len();
        }
        if self.texts.len() - self.last_progress > PATIENCE || text.len() > self.size_limit {
            return Err(self.rules_since(self.texts.len() / 2));
        }
        Ok(())
    }

    fn rules_since(&self, first: usize) -> Vec<RuleId> {
        distinct(self.texts[first..].iter().flat_map(|text| &text.made_by).copied().collect())
    }
}

fn distinct(mut rules: Vec<RuleId>) -> Vec<RuleId> {
    rules.sort_unstable();
    rules.dedup();
    rules
}
