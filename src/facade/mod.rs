//! All that other crates can see. Nothing public may ever be taken away, so it is kept small and opaque.
//! The command line shares `dialects`.

pub(crate) mod dialects;
mod expression;
mod verdict;
mod verify;
mod warnings;

use crate::frontend::options::Options;
use crate::lang::{calc, gcl, metaslang, sexp};
use crate::source::Source;
use dialects::Dialects;
use std::fmt;
use std::path::Path;
use std::time::Duration;
use warnings::Warnings;

pub use expression::{Expression, Simplified};

pub use verdict::{Status, Verdict};

pub use verify::Obligation;

/// Bad input. It prints as the command line would print it, with the place.
#[derive(Clone, Debug)]
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// A notation for expressions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// The expressions of guarded commands, such as `⟨ Σ i : 0 ≤ i < n : f[i] ⟩`.
    Gcl,
    /// Calculational, with lists, sets and bags.
    Calculational,
    /// Specware's Metaslang.
    Metaslang,
    /// The IR's own s-expressions.
    Sexp,
}

/// The settings of an [`Engine`] that is yet to be built.
#[derive(Clone)]
#[must_use]
pub struct Builder {
    options: Options,
    warnings: Warnings,
}

impl Builder {
    /// Reads every expression in this notation. Otherwise each is recognised from its text.
    pub fn notation(mut self, notation: Notation) -> Builder {
        self.options.input.lang = Some(match notation {
            Notation::Gcl => &gcl::Gcl,
            Notation::Calculational => &calc::Calculational,
            Notation::Metaslang => &metaslang::Metaslang,
            Notation::Sexp => &sexp::Sexp,
        });
        self
    }

    /// Adds the text of a law file. `name` stands for it in messages.
    ///
    /// ```
    /// let laws = "define twice\n  twice x = x + x\n\nlaw doubling\n  twice (twice x) = 4 * x";
    /// let engine = calcrw::Engine::builder().laws("mine", laws).build()?;
    /// assert_eq!(engine.parse("twice (twice n) - n")?.simplify().to_string(), "3 * n");
    ///
    /// let refusal = calcrw::Engine::builder().laws("wrong", "law halving\n  x / 2 * 2 = x").build();
    /// assert!(refusal.is_err_and(|error| error.to_string().contains("the law `halving` is false")));
    /// # Ok::<(), calcrw::Error>(())
    /// ```
    pub fn laws(mut self, name: &str, text: &str) -> Builder {
        self.options.laws.texts.push(source(name, text));
        self
    }

    /// Brings into the scope of expressions what a file declares and defines, as `--defs` does.
    pub fn definitions(mut self, file: impl AsRef<Path>) -> Builder {
        self.options.input.defs = Some(file.as_ref().display().to_string());
        self
    }

    /// Caps the time for each expression or obligation. The default is a minute.
    pub fn timeout(mut self, timeout: Duration) -> Builder {
        self.options.limits.timeout = Some(timeout.min(Duration::from_secs(u32::MAX.into())));
        self
    }

    /// Has each warning handed to this function, as the command line would print it. Otherwise they are
    /// dropped. It runs on the thread of the call that raised the warning, before that call returns.
    ///
    /// ```
    /// let (sender, warnings) = std::sync::mpsc::channel();
    /// let keep = move |warning: &str| _ = sender.send(warning.to_string());
    /// let engine = calcrw::Engine::builder().on_warning(keep).build()?;
    /// engine.verify("Odd.sw", "spec op n : Nat axiom low is n < 0 theorem any is n = 5 endspec")?;
    /// assert!(warnings.try_iter().any(|warning| warning.contains("the axioms contradict one another")));
    /// # Ok::<(), calcrw::Error>(())
    /// ```
    pub fn on_warning(mut self, handler: impl Fn(&str) + Send + Sync + 'static) -> Builder {
        self.options.output.warner = Some(warnings::hold);
        self.warnings = Warnings::to(handler);
        self
    }

    /// Reads the definitions and the laws. A law that fails its tests is an error.
    pub fn build(self) -> Result<Engine, Error> {
        let Builder { options, warnings } = self;
        let dialects = warnings
            .after(|| on_a_deep_stack(|| Dialects::new(options.input.lang, &options)))
            .map_err(Error)?;
        Ok(Engine { options, dialects, warnings })
    }
}

/// Laws and definitions, ready for use. Threads can share one.
pub struct Engine {
    options: Options,
    dialects: Dialects,
    warnings: Warnings,
}

impl Engine {
    /// Starts from the built-in laws.
    pub fn builder() -> Builder {
        let mut options = Options::default();
        options.output.explain = true;
        options.sharing.jobs = Some(1);
        Builder { options, warnings: Warnings::default() }
    }

    /// Does work that may raise warnings.
    fn with_warnings<T>(&self, work: impl FnOnce() -> T) -> T {
        self.warnings.after(|| on_a_deep_stack(work))
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine").finish_non_exhaustive()
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").finish_non_exhaustive()
    }
}

/// Text from a program gets the cleaning that a file's does.
fn source(name: &str, text: &str) -> Source {
    Source::new(name, crate::source::decode(text.as_bytes()).unwrap_or_else(|_| text.into()))
}

/// Terms are walked recursively, and the caller's stack may be small.
fn on_a_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 20, 128 << 20, work)
}
