//! The index's ledger as the cache keeps it, with the ids of all that it has been.

use crate::files::Digest;
use crate::index::Ledger;
use serde::{Deserialize, Serialize};

/// Rows that no longer hold are never removed, so a ledger that is past a limit is given up.
const MOST_ROWS: usize = 500_000;
const MOST_GROWTHS: usize = 1000;

/// A ledger only grows, so a record that was made under any of `ids` means the same under it.
///
/// Two runs at once may each add other rows. The later one's ledger is kept, and the earlier one's
/// records then have an id that it does not list.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct StoredLedger {
    /// Oldest first.
    pub ids: Vec<Digest>,
    pub ledger: Ledger,
}

impl StoredLedger {
    pub fn decode(bytes: Option<&[u8]>) -> Self {
        let stored = bytes.and_then(|bytes| postcard::from_bytes::<Self>(bytes).ok());
        let stored = stored.unwrap_or_default();
        let is_too_large = stored.ids.len() > MOST_GROWTHS || stored.ledger.row_count() > MOST_ROWS;
        if is_too_large { Self::default() } else { stored }
    }

    /// `ledger`, which has grown from the one with the last of `ids`.
    pub fn grown(mut ids: Vec<Digest>, ledger: Ledger) -> Option<Self> {
        ids.push(Digest::of(&postcard::to_stdvec(&ledger).ok()?));
        Some(Self { ids, ledger })
    }
}
