//! Laying out a calculation, as text or as LaTeX.

use super::{Explanation, Line, Phrase, Piece};
use crate::notation::Style;
use crate::trusted::term::Term;

impl Explanation {
    /// `print` must print in `style`. LaTeX comes as one `array` in display mode, which needs `amsmath`.
    pub fn render(&self, style: Style, print: &dyn Fn(&Term) -> String) -> String {
        let piece = |piece: &Piece| match piece {
            Piece::Words(text) if style == Style::Latex => format!("\\text{{{}}}", style.words(text)),
            Piece::Words(text) => text.clone(),
            Piece::Formula(term) => print(term),
        };
        let phrase = |phrase: &Phrase| phrase.iter().map(piece).collect::<String>();
        let text = |(depth, line): &(usize, Line)| {
            "  ".repeat(*depth)
                + &match line {
                    Line::Expression(term) => format!("  {}", print(term)),
                    Line::Hint(relation, hint) => format!("{relation}   {{ {} }}", phrase(hint)),
                    Line::Sentence(sentence) => phrase(sentence),
                }
        };
        let latex = |(depth, line): &(usize, Line)| {
            "\\quad ".repeat(*depth)
                + &match line {
                    Line::Expression(term) => format!("\\qquad {}", print(term)),
                    Line::Hint(relation, hint) => format!(
                        "\\makebox[3em][l]{{${}$}} \\{{\\; {} \\;\\}}",
                        style.symbol(relation),
                        phrase(hint)
                    ),
                    Line::Sentence(sentence) => phrase(sentence),
                }
        };
        match style {
            Style::Text => self.lines.iter().map(text).collect::<Vec<_>>().join("\n"),
            Style::Latex => {
                let rows: Vec<String> = self.lines.iter().map(latex).collect();
                format!("\\[\\begin{{array}}{{l}}\n{}\n\\end{{array}}\\]", rows.join(" \\\\{}\n"))
            }
        }
    }
}
