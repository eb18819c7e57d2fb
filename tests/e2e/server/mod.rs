//! `prose server`. Clients that we did not write drive it in `tests/clients`.

mod actions;
mod documents;
mod editor;
mod modules;
mod notebooks;
mod projects;
mod protocol;
