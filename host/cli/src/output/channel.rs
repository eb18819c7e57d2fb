//! The two output streams: colour, and a reader that goes away.

use super::progress;
use crate::exit::{Exit, Fatal};
use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use std::fmt::{self, Display};
use std::io::{self, Write};

/// Past this size, the buffer is sent at the next end of a line.
const BUFFER_SIZE: usize = 60 << 10;

/// What a piece of output is, which decides its colour.
#[derive(Clone, Copy)]
pub enum Paint {
    Plain,
    Strong,
    Frame,
    Bad,
    Doubtful,
    Good,
}

impl Paint {
    fn style(self) -> Style {
        match self {
            Self::Plain => Style::new(),
            Self::Strong => Style::new().bold(),
            Self::Frame => AnsiColor::Blue.on_default(),
            Self::Bad => AnsiColor::Red.on_default(),
            Self::Doubtful => AnsiColor::Yellow.on_default(),
            Self::Good => AnsiColor::Green.on_default(),
        }
    }
}

/// A buffered stream whose writes never fail: the first error is kept for [`Channel::finish`].
pub struct Channel {
    stream: Box<dyn Write>,
    buffer: Vec<u8>,
    colored: bool,
    error: Option<io::Error>,
}

impl Channel {
    pub fn stdout() -> Self {
        Self::new(AutoStream::choice(&io::stdout()), |choice| {
            Box::new(AutoStream::new(io::stdout(), choice))
        })
    }

    pub fn stderr() -> Self {
        Self::new(AutoStream::choice(&io::stderr()), |choice| {
            Box::new(AutoStream::new(io::stderr(), choice))
        })
    }

    fn new(choice: ColorChoice, open: impl FnOnce(ColorChoice) -> Box<dyn Write>) -> Self {
        // Without colour we write no escapes, and source code must pass through unstripped.
        let colored = choice != ColorChoice::Never;
        let stream = open(if colored { choice } else { ColorChoice::AlwaysAnsi });
        Self { stream, buffer: Vec::new(), colored, error: None }
    }

    /// `text` in the colour of `paint`, if this stream takes colour.
    pub fn paint<T: Display>(&self, paint: Paint, text: T) -> impl Display + use<T> {
        let style = self.colored.then(|| paint.style());
        fmt::from_fn(move |f| match style {
            Some(style) => {
                write!(f, "{style}")?;
                text.fmt(f)?;
                write!(f, "{style:#}")
            }
            None => text.fmt(f),
        })
    }

    /// Whether anything more that is written would be lost.
    pub fn is_closed(&self) -> bool {
        self.error.is_some()
    }

    pub fn send(&mut self) {
        if self.error.is_none() && !self.buffer.is_empty() {
            let written = progress::hidden(|| {
                self.stream.write_all(&self.buffer)?;
                self.stream.flush()
            });
            self.error = written.err();
        }
        self.buffer.clear();
    }

    /// Sends the rest and returns `exit`, unless output was lost. A reader that left is no error.
    pub fn finish(&mut self, exit: Exit) -> Result<Exit, Fatal> {
        self.send();
        match &self.error {
            Some(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Fatal::new(Exit::Failure, format!("cannot write the output: {error}")))
            }
            _ => Ok(exit),
        }
    }
}

impl Write for Channel {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.buffer.len() > BUFFER_SIZE && self.buffer.ends_with(b"\n") {
            self.send();
        }
        self.buffer.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.send();
        Ok(())
    }
}
