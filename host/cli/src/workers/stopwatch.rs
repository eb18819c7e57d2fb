//! Times each rule of a check, for `prose test --corpus`.

use super::beacon::{Activity, Beacon};
use prose_core::{Pipeline, Report, RuleId, Source};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

pub(super) fn check(
    pipeline: &mut Pipeline,
    source: &Source,
    beacon: &Arc<Beacon>,
) -> (Report, Vec<(RuleId, Duration)>) {
    let ((note, noted), beacon) = (mpsc::channel(), Arc::clone(beacon));
    // It stays in place after this check, when its notes go nowhere.
    pipeline.observe(move |rule| {
        beacon.show(rule.map_or(Activity::Host, Activity::Rule));
        let _ = note.send((rule, Instant::now()));
    });
    let report = pipeline.check(source);
    let notes: Vec<_> = noted.try_iter().collect();
    let times = notes.windows(2).filter_map(|pair| Some((pair[0].0?, pair[1].1 - pair[0].1)));
    (report, times.collect())
}
