//! Times each rule of a check, for `prose test --corpus`.

use super::beacon::{Activity, Beacon};
use prose_core::{Pipeline, Report, RuleId, Source};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

/// The moment at which a rule started, or at which the host was in control again.
struct Handover {
    to: Option<RuleId>,
    at: Instant,
}

pub(super) fn check(
    pipeline: &mut Pipeline,
    source: &Source,
    beacon: &Arc<Beacon>,
) -> (Report, Vec<(RuleId, Duration)>) {
    let (sender, receiver) = mpsc::channel();
    let beacon = Arc::clone(beacon);
    // It stays in place after this check, when what it sends goes nowhere.
    pipeline.observe(move |rule| {
        beacon.show(rule.map_or(Activity::Host, Activity::Rule));
        let _ = sender.send(Handover { to: rule, at: Instant::now() });
    });
    let report = pipeline.check(source);

    let handovers: Vec<_> = receiver.try_iter().collect();
    let mut times = Vec::new();
    for [start, end] in handovers.array_windows() {
        if let Some(rule) = start.to {
            times.push((rule, end.at - start.at));
        }
    }
    (report, times)
}
