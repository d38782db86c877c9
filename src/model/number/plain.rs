//! Numbers without a unit: `.5`, `0,5`, `1/32`, `1e-3`, `80%`.

use crate::model::Mistake;

fn decimal(text: &str) -> Result<f64, Mistake> {
    let text = text.trim();
    if let Some((whole, fraction)) = text.split_once(',')
        && fraction.len() == 3
        && (1..=3).contains(&whole.len())
        && !whole.starts_with('0')
        && whole
            .chars()
            .chain(fraction.chars())
            .all(|c| c.is_ascii_digit())
    {
        return Err(Mistake::ThousandsOrDecimal {
            whole: whole.into(),
            fraction: fraction.into(),
        });
    }
    let number = text
        .replacen(',', ".", 1)
        .replace('\u{2212}', "-")
        .parse::<f64>();
    let number = number.ok().filter(|number| number.is_finite());
    // Adding zero turns -0 into 0.
    number
        .map(|number| number + 0.0)
        .ok_or_else(|| Mistake::NotANumber(text.into()))
}

/// A decimal, a fraction or a percentage.
pub(crate) fn plain(text: &str) -> Result<f64, Mistake> {
    let text = text.trim();
    if text.is_empty() {
        return Err(Mistake::NoNumber);
    }
    if let Some(percent) = text.strip_suffix('%') {
        return Ok(rounded(decimal(percent)? / 100.0, 15));
    }
    let Some((top, bottom)) = text.split_once('/') else {
        return decimal(text);
    };
    if !top.contains(char::is_numeric) {
        // This is no fraction, but a word such as `n/a`.
        return decimal(text);
    }
    let quotient = decimal(top)? / decimal(bottom)?;
    if quotient.is_finite() {
        Ok(quotient)
    } else {
        Err(Mistake::DividesByZero(text.into()))
    }
}

/// `number` to so many significant digits.
pub(crate) fn rounded(number: f64, digits: usize) -> f64 {
    format!("{number:.0$e}", digits - 1)
        .parse()
        .unwrap_or(number)
}

/// The shortest text that reads back as `number`.
pub(crate) fn write(number: f64) -> String {
    if number != 0.0 && !(1e-4..1e9).contains(&number.abs()) {
        format!("{number:e}")
    } else {
        number.to_string()
    }
}

/// `number` to four significant digits, for a sentence.
pub(crate) fn brief(number: f64) -> String {
    write(rounded(number, 4))
}

pub(crate) fn write_list(numbers: &[f64]) -> String {
    numbers
        .iter()
        .map(|number| write(*number))
        .collect::<Vec<_>>()
        .join(", ")
}
