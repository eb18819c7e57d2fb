//! The `aware-datetime` rule.

use prose_plugin_api::prelude::*;

rule! {
    /// Flags `datetime.utcnow` and `datetime.utcfromtimestamp`.
    ///
    /// Their results have no time zone, so other code takes them for local time. The fix is unsafe
    /// because a datetime with a zone cannot be compared with one that has none.
    pub struct AwareDatetime;
}

const NAIVE: [&str; 2] = ["datetime.datetime.utcnow", "datetime.datetime.utcfromtimestamp"];

impl Rule for AwareDatetime {
    const INFO: Info = Info::lint("aware-datetime")
        .valid(&["from datetime import datetime, timezone\ndatetime.now(timezone.utc)"])
        .invalid(&["from datetime import datetime\ncreated = Column(default=datetime.utcnow)"])
        .fixed(&[
            (
                "import datetime\ndatetime.datetime.utcnow()",
                "import datetime\ndatetime.datetime.now(datetime.timezone.utc)",
            ),
            (
                "from datetime import datetime\ndatetime.utcfromtimestamp(t)",
                "from datetime import timezone\nfrom datetime import datetime\n\
                 datetime.fromtimestamp(t, tz=timezone.utc)",
            ),
        ]);

    fn check(&self, file: &File, out: &mut Findings) {
        if !file.may_refer_to("datetime") {
            return;
        }
        for method in file.nodes::<Attribute>().filter(|method| method.resolves_to_any(&NAIVE)) {
            let aware = &method.attr().id()["utc".len()..];
            let message =
                format!("`{}` has no time zone: use `{aware}` with `timezone.utc`", method.attr());
            out.report(method, message).unsafe_fix(call_instead(method, aware));
        }
    }
}

/// Makes a call of `method` one of the method `aware`, in UTC.
fn call_instead(method: Attribute, aware: &str) -> Option<Fix> {
    if method.field() != Field::Func {
        return None;
    }
    let call = method.parent()?.cast::<Call>()?;
    let keyword = if call.arguments().next().is_some() { "tz=" } else { "" };
    let (timezone, fix) = method.spell("datetime.timezone")?;
    Some(fix.replace(method.attr(), aware).add_argument(call, format!("{keyword}{timezone}.utc")))
}
