//! Every form that the macros of SDK 1.0 take, which `freeze.py` cannot see. Never edited.

use prose_plugin_api::prelude::*;
use prose_plugin_api::{Entry, Setup, SetupError, link_plugin};

rule! {
    /// Has no options.
    pub struct Plain;
}

rule! {
    /// Has options.
    ///
    /// With a default, and without.
    pub(crate) struct WithOptions {
        /// A number.
        pub limit: usize = 3,
        names: Vec<String>,
    }
}

impl Rule for Plain {
    const INFO: Info = Info::lint("plain");

    fn check(&self, _: &File, _: &mut Findings) {}
}

impl Rule for WithOptions {
    const INFO: Info = Info::format("with-options", Stage::Layout);

    fn check(&self, _: &File, _: &mut Findings) {
        let _: (usize, &[String]) = (self.limit, &self.names);
    }
}

mod exported {
    super::export_plugin!("exported", rules: [super::Plain, super::WithOptions,],);
}

mod listed {
    super::link_plugin!("listed", rules: []);
}

mod by_function {
    super::link_plugin!("by-function", setup: super::set_up);
}

mod by_closure {
    super::link_plugin!("by-closure", setup: |setup| super::set_up(setup),);
}

fn set_up(setup: &mut Setup) -> Result<(), SetupError> {
    setup.rule::<Plain>()?;
    Ok(())
}

const ALL: [Entry; 4] = [exported::PLUGIN, listed::PLUGIN, by_function::PLUGIN, by_closure::PLUGIN];
