//! Fields by name: building, matching and updating a record become the same by position.

use super::typed::{Typed, VariantId};
use super::{Checked, Checker, Meaning, Type};
use crate::lang::calc::syntax::ast::{Clause, Expr, ExprKind, Pattern, PatternKind};
use crate::source::{Diagnostic, Span};
use crate::trusted::term::Name;

impl Checker {
    /// Each field of the constructor in order, with what is given for it.
    pub(super) fn by_label<'f, T>(
        &self,
        id: VariantId,
        fields: &'f [(Name, T)],
        span: Span,
    ) -> Checked<Vec<(Name, Option<&'f T>)>> {
        let variant = &self.data[id.data].variants[id.index];
        for (place, (label, _)) in fields.iter().enumerate() {
            if !variant.labels.contains(label) {
                return Err(Diagnostic::error(span, format!("`{}` has no field `{label}`", variant.name)));
            }
            if fields[..place].iter().any(|(earlier, _)| earlier == label) {
                return Err(Diagnostic::error(span, format!("the field `{label}` is given twice")));
            }
        }
        let given = |label: &Name| fields.iter().find(|(field, _)| field == label).map(|(_, value)| value);
        Ok(variant.labels.iter().map(|label| (label.clone(), given(label))).collect())
    }

    pub(super) fn record(
        &mut self,
        name: &Name,
        fields: &[(Name, Expr)],
        ty: Type,
        span: Span,
    ) -> Checked<Typed> {
        let arguments =
            self.by_label(self.constructor(name, span)?, fields, span)?.into_iter().map(|(label, value)| {
                value
                    .cloned()
                    .ok_or_else(|| Diagnostic::error(span, format!("the field `{label}` is missing")))
            });
        let constructor = Expr::new(ExprKind::Constructor(name.clone()), span);
        self.check(&constructor.apply(arguments.collect::<Checked<_>>()?), ty)
    }

    /// An update, as an alternative for each constructor that has its fields.
    pub(super) fn updates(&self, record: Type, fields: &[(Name, Expr)], span: Span) -> Checked<Vec<Clause>> {
        let label = &fields[0].0;
        let Some(Meaning::Field(owners)) = self.globals.get(label) else {
            return Err(Diagnostic::error(span, format!("no record has a field `{label}`")));
        };
        let is_meant = |data: &&usize| {
            owners.len() == 1 || Some(&self.data[**data].name) == self.store.head_name(record)
        };
        let &data = owners.iter().find(is_meant).ok_or_else(|| {
            Diagnostic::error(span, format!("several records have a field `{label}`"))
                .with_help("add a signature")
        })?;
        let alternative = |index: usize| {
            let (name, mut patterns, mut arguments) =
                (&self.data[data].variants[index].name, Vec::new(), Vec::new());
            for (label, value) in self.by_label(VariantId { data, index }, fields, span)? {
                // With a space, it hides no name that the new values use.
                let old = Name::from(format!("{label} {}", span.start));
                patterns.push(Pattern { kind: PatternKind::Variable(old.clone()), span });
                arguments.push(value.cloned().unwrap_or(Expr::new(ExprKind::Name(old), span)));
            }
            let pattern = Pattern { kind: PatternKind::Constructor(name.clone(), patterns), span };
            Ok(Clause::plain(
                vec![pattern],
                Expr::new(ExprKind::Constructor(name.clone()), span).apply(arguments),
            ))
        };
        let (fitting, others): (Vec<_>, Vec<_>) =
            (0..self.data[data].variants.len()).map(alternative).partition(Result::is_ok);
        if fitting.is_empty() { others } else { fitting }.into_iter().collect()
    }
}
