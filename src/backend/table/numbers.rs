//! Numbers as tables spell them.

use crate::trusted::term::{Int, Rational};

/// What comes before the fraction. The other mark, a space or an apostrophe may separate thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Decimal {
    Point,
    Comma,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Number {
    pub value: Rational,
    /// Whether it is written with neither a fraction nor an exponent.
    pub is_integer: bool,
}

const MAX_EXPONENT: usize = 400;

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

impl Number {
    pub fn read(text: &str, decimal: Decimal) -> Option<Number> {
        if let Ok(small) = text.parse::<i64>() {
            return Some(Number { value: small.into(), is_integer: true });
        }
        let (mark, grouping) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
        let unsigned = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
        let (digits, exponent) =
            unsigned.split_once(['e', 'E']).map_or((unsigned, None), |(a, b)| (a, Some(b)));
        let (whole, fraction) = digits.split_once(mark).map_or((digits, None), |(a, b)| (a, Some(b)));
        let groups: Vec<&str> = whole.split([grouping, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
        let is_grouped_well = groups.len() == 1
            || ((1..=3).contains(&groups[0].len())
                && !groups[0].starts_with('0')
                && groups[1..].iter().all(|group| group.len() == 3));
        let all = groups.concat() + fraction.unwrap_or_default();
        if !is_grouped_well || !is_digits(&all) {
            return None;
        }
        let shift = exponent.map_or(Some(0), |text| {
            text.parse::<isize>().ok().filter(|n| n.unsigned_abs() <= MAX_EXPONENT)
        })?;
        let shift = shift - fraction.unwrap_or_default().len() as isize;
        let (digits, scale) = (
            Rational::from(all.parse::<Int>().ok()?),
            Rational::from(Int::from(10).pow(shift.unsigned_abs())),
        );
        let size = if shift < 0 { digits / scale } else { digits * scale };
        let value = if text.starts_with(['-', '−']) { -size } else { size };
        Some(Number { value, is_integer: fraction.is_none() && exponent.is_none() })
    }
}

#[cfg(test)]
mod tests {
    use super::{Decimal, Number};

    fn read(text: &str, decimal: Decimal) -> Option<f64> {
        Number::read(text, decimal).map(|number| number.value.to_f64().value())
    }

    #[test]
    fn marks_follow_the_convention() {
        assert_eq!(read("1.234,5", Decimal::Comma), Some(1234.5));
        assert_eq!(read("−1 234.5e1", Decimal::Point), Some(-12345.0));
        assert_eq!(read("1,234", Decimal::Point), Some(1234.0));
    }

    #[test]
    fn other_text_is_no_number() {
        for text in ["", "-", ".", "1,23", "0,123", "1.2.3", "1e", "e5", "12 34", "1e999"] {
            assert_eq!(read(text, Decimal::Point), None, "{text}");
        }
    }
}
