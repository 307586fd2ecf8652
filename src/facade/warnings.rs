//! Handing warnings to the program that asked for them.

use std::cell::RefCell;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

thread_local! {
    /// A front end warns through a plain function, which can hold nothing. An engine works on its caller's
    /// thread, so what gathers here belongs to the call under way.
    static PENDING: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

type Handler = dyn Fn(&str) + Send + Sync;

/// Where warnings go, if anywhere.
#[derive(Default)]
pub(super) struct Warnings(AssertUnwindSafe<Option<Arc<Handler>>>);

impl Clone for Warnings {
    fn clone(&self) -> Warnings {
        Warnings(AssertUnwindSafe(self.0.clone()))
    }
}

/// Keeps a warning until the work that raised it has ended.
pub(super) fn hold(warning: &str) {
    PENDING.with_borrow_mut(|pending| pending.push(warning.into()));
}

impl Warnings {
    pub fn to(handler: impl Fn(&str) + Send + Sync + 'static) -> Warnings {
        Warnings(AssertUnwindSafe(Some(Arc::new(handler))))
    }

    pub fn are_wanted(&self) -> bool {
        self.0.is_some()
    }

    /// Does the work, and then hands on its warnings, so the handler is free to use an engine itself.
    pub fn after<T>(&self, work: impl FnOnce() -> T) -> T {
        PENDING.take();
        let result = work();
        let raised = PENDING.take();
        if let Some(handler) = &*self.0 {
            for warning in &raised {
                handler(warning);
            }
        }
        result
    }
}

#[cfg(test)]
mod tests {
    use crate::{Builder, Engine};
    use std::sync::mpsc::channel;

    fn warnings(builder: Builder, work: impl FnOnce(&Engine)) -> Vec<String> {
        let (sender, heard) = channel();
        work(&builder.on_warning(move |warning| sender.send(warning.to_string()).unwrap()).build().unwrap());
        heard.try_iter().collect()
    }

    fn of_spec(text: &str) -> Vec<String> {
        warnings(Engine::builder(), |engine| drop(engine.verify("unit.sw", text).unwrap()))
    }

    #[test]
    fn contradictory_axioms_are_told_and_sound_ones_are_not() {
        let spec = |bound| {
            format!("spec op c : Nat axiom a is c < {bound} axiom b is c > 3 theorem t is c = 4 endspec")
        };
        assert!(
            matches!(&of_spec(&spec(2))[..], [only] if only.contains("the axioms contradict one another"))
        );
        assert_eq!(of_spec(&spec(5)), [""; 0]);
    }

    #[test]
    fn a_warning_about_the_text_comes_with_its_place() {
        let heard = of_spec(
            "spec type C = | Red | Green\nop f (c : C) : Nat = case c of Rde -> 0 | Green -> 1 endspec",
        );
        assert!(
            matches!(&heard[..], [only] if only.contains("`Rde`") && only.contains("unit.sw:2:")),
            "{heard:?}"
        );
    }

    #[test]
    fn contradictory_hypotheses_are_told() {
        let heard = warnings(Engine::builder(), |engine| {
            engine.parse_assuming("x = 7", &["x < 0", "x > 0"]).unwrap().prove().unwrap();
            engine.parse_assuming("x ≥ 0", &["x > 0"]).unwrap().prove().unwrap();
        });
        assert!(
            matches!(&heard[..], [only] if only.contains("the hypotheses contradict one another")),
            "{heard:?}"
        );
    }

    #[test]
    fn an_engine_hears_only_its_own_warnings() {
        let heard = warnings(Engine::builder(), |engine| {
            let deaf = Engine::builder().build().unwrap();
            deaf.verify("unit.sw", "spec op k : Nat = case 1 of n -> n | _ -> 0 endspec").unwrap();
            engine.parse("1 + 1").unwrap();
        });
        assert_eq!(heard, [""; 0]);
    }
}
