//! Why a match gets no fix.

use thiserror::Error;

#[derive(Debug, Error)]
pub enum Withheld {
    #[error("the new code would not be valid Python in this place")]
    DoesNotFit,
    #[error(
        "it would lose `{0}`, which the pattern passes over; spell that in the pattern and the fix"
    )]
    LosesCode(String),
    #[error("it would capture the name `{0}`, which the matched code uses for something else")]
    CapturesName(String),
    #[error("it would take `{0}` away from the code that binds it")]
    UnbindsName(String),
    #[error("it would change the value of `{0}`, which later code reads")]
    ChangesLaterName(String),
    #[error("it would move `{0}` into another scope")]
    ChangesScope(String),
    #[error("it would move `{0}` to another loop")]
    ChangesLoop(String),
    #[error(
        "it would put `{0}` where that is not allowed, or turn a generator into an asynchronous one"
    )]
    WrongFunction(&'static str),
    #[error("it would replace, remove or displace a docstring")]
    ReplacesDocstring,
    #[error("it would make a string into a docstring")]
    MakesDocstring,
    #[error("it would put the subscripts `{0}` where one expression is expected")]
    SeveralSubscripts(String),
    #[error("it would evaluate `{0}` before `{1}`")]
    ReordersArguments(String, String),
    #[error("it would pass the keyword `{0}` twice")]
    RepeatsKeyword(String),
    #[error("`{0}` is not a name, and the fix needs one there")]
    NotAName(String),
    #[error(
        "`{0}` is a variable here, and the fix would use it as a module; add it to `as-spelled` or `modules`"
    )]
    VariableAsModule(String),
    #[error("no import can make `{0}` available here")]
    CannotImport(String),
    #[error("an f-string can hold `{0}` only if `target-version` is 3.12 or later")]
    UnfitForFString(String),
    #[error("it would leave nothing where Python needs something")]
    EmptyList,
    #[error("it would write `{{}}`, which is a dict and not a set")]
    EmptySet,
    #[error("the match is not a whole statement, and the fix would write or delete one")]
    NotAStatement,
    #[error("the matched statements share a line with others")]
    SharedLine,
    #[error("it waits for the fixes of the many matches around it")]
    TooDeep,
}
