//! A configured plugin, and the calls into it.

use super::services::SERVICES;
use super::sink::{Collector, Emitted, OutsideInputs};
use crate::report::Cause;
use crate::source::Source;
use prose_plugin_api::abi::manifest::{Reply, Request};
use prose_plugin_api::abi::{Opaque, TableRef, Writer};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub(crate) struct Instance {
    table: TableRef,
    state: *const Opaque,
    /// What the plugin has said that it depends on, since this was last taken.
    inputs: Mutex<OutsideInputs>,
}

// SAFETY: the ABI lets any thread use an instance, and the SDK requires rules to be `Send + Sync`.
unsafe impl Send for Instance {}
// SAFETY: as above.
unsafe impl Sync for Instance {}

impl Instance {
    /// Gives a plugin its settings. There is no instance if the reply holds an error.
    pub fn new(table: TableRef, request: &Request) -> Result<(Option<Self>, Reply), String> {
        let request = serde_json::to_string(request).unwrap_or_default();
        let (state, reply) = Writer::collect(|reply| {
            // SAFETY: the table is of this ABI, and the arguments outlive the call.
            unsafe { table.configure()(request.as_str().into(), SERVICES, reply) }
        });
        let reply = serde_json::from_slice::<Reply>(&reply);
        // A plugin in C may need no state, and so return null without having failed.
        let is_set_up = !state.is_null() || reply.as_ref().is_ok_and(|reply| reply.error.is_none());
        let instance = is_set_up.then(|| Self { table, state, inputs: Mutex::default() });
        let reply = reply.map_err(|error| {
            format!("its manifest cannot be read ({error})\nUpgrade prose, or rebuild the plugin")
        })?;
        if let Some(id) = reply.services.iter().find(|&&id| (SERVICES.get)(id).is_null()) {
            return Err(format!(
                "it needs host service {id}, which this prose lacks\nUpgrade prose"
            ));
        }
        if let Some(instance) = &instance {
            *instance.inputs() =
                OutsideInputs { paths: reply.depends_on.clone(), are_unknown: !reply.cacheable };
        }
        Ok((instance, reply))
    }

    /// Runs `rules`, and gives each one's outcome in the same order.
    ///
    /// `announce` is told the position in `rules` of each before it starts.
    pub fn check(
        &self,
        source: &Source,
        rules: &[u32],
        announce: &dyn Fn(usize),
    ) -> Vec<Result<Vec<Emitted>, Cause>> {
        if rules.is_empty() {
            return Vec::new();
        }
        let mut collector = Collector::new(source.text(), rules, announce);
        let sink = collector.sink();
        announce(0);
        // SAFETY: the instance is live, and the file and the sink outlive the call.
        unsafe { self.table.check()(self.state, &source.raw(), rules.into(), &sink) };
        if collector.inputs != OutsideInputs::default() {
            self.inputs().merge(collector.inputs);
        }
        collector.outcomes
    }

    /// What the plugin has said that it depends on, since the last call.
    pub fn take_inputs(&self) -> OutsideInputs {
        std::mem::take(&mut self.inputs())
    }

    fn inputs(&self) -> MutexGuard<'_, OutsideInputs> {
        self.inputs.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: `configure` made this state, and nothing uses it any longer.
        unsafe { self.table.release()(self.state) }
    }
}
