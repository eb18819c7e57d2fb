//! The `request-timeout` rule.

use prose_plugin_api::prelude::*;

rule! {
    /// Flags `requests` calls made without a timeout.
    ///
    /// `requests` waits for ever by default, so one stalled server stalls the caller. A call that
    /// unpacks `**options` may pass one, and is left alone.
    pub struct RequestTimeout;
}

const VERBS: [&str; 8] = ["delete", "get", "head", "options", "patch", "post", "put", "request"];

impl Rule for RequestTimeout {
    const INFO: Info = Info::lint("request-timeout")
        .valid(&[
            "import requests\nrequests.get(url, timeout=5)",
            "import requests\nrequests.get(url, **options)",
        ])
        .invalid(&[
            "from requests import get\nget(url)",
            "import requests\nrequests.post(url, timeout=None)",
        ]);

    fn check(&self, file: &File, out: &mut Findings) {
        if !file.may_refer_to("requests") {
            return;
        }
        let senders =
            VERBS.map(|verb| [format!("requests.{verb}"), format!("requests.api.{verb}")]);
        for call in file.nodes::<Call>() {
            if !call.func().resolves_to_any(senders.as_flattened()) {
                continue;
            }
            match call.keyword("timeout") {
                Some(timeout) if timeout.value().literal() == Some(Literal::None) => {
                    out.report(timeout, "`None` waits for ever: pass a number of seconds");
                }
                None if !call.may_pass("timeout") => {
                    out.report(call, "pass a `timeout`");
                }
                _ => {}
            }
        }
    }
}
