//! `math(EXPR)`: 64-bit integers with C's operators.

use super::{Computed, NoResult, WRONG_COUNT};

const DEEPEST: usize = 100;
/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 6] =
    [&["|"], &["^"], &["&"], &["<<", ">>"], &["+", "-"], &["*", "/", "%"]];

pub fn math(arguments: &[&str]) -> Computed {
    let ["EXPR", _, mut rest, ref format @ ..] = *arguments else {
        return Err(if matches!(arguments, [] | ["EXPR", ..]) {
            WRONG_COUNT
        } else {
            NoResult::Unrecognised
        });
    };
    // CMake passes over other characters with a warning, and what-ifs and overflows as C does.
    let is_plain = |c: char| c.is_ascii_digit() || " \t+-*/%()".contains(c);
    let is_short = |run: &str| run.len() < 19;
    let no_result = match rest.len() < DEEPEST
        && rest.chars().all(is_plain)
        && rest.split(|c: char| !c.is_ascii_digit()).all(is_short)
    {
        true => NoResult::Invalid("it cannot work out its expression"),
        false => NoResult::Unrecognised,
    };
    let number = binary(&mut rest, 0, 0).filter(|_| rest.trim().is_empty()).ok_or(no_result)?;
    match format {
        [] | ["OUTPUT_FORMAT", "DECIMAL"] => Ok(number.to_string()),
        ["OUTPUT_FORMAT", "HEXADECIMAL"] => Ok(format!("{number:#x}")),
        _ => Err(NoResult::Unrecognised),
    }
}

fn eat(rest: &mut &str, token: &str) -> bool {
    rest.trim_start().strip_prefix(token).map(|after| *rest = after).is_some()
}

fn binary(rest: &mut &str, level: usize, depth: usize) -> Option<i64> {
    let Some(operators) = OPERATORS.get(level) else { return unary(rest, depth) };
    let mut left = binary(rest, level + 1, depth)?;
    while let Some(&operator) = operators.iter().find(|operator| eat(rest, operator)) {
        let right = binary(rest, level + 1, depth)?;
        left = match operator {
            "|" => left | right,
            "^" => left ^ right,
            "&" => left & right,
            "<<" => left.checked_shl(right.try_into().ok()?)?,
            ">>" => left.checked_shr(right.try_into().ok()?)?,
            "+" => left.wrapping_add(right),
            "-" => left.wrapping_sub(right),
            "*" => left.wrapping_mul(right),
            "/" => left.checked_div(right)?,
            _ => left.checked_rem(right)?,
        };
    }
    Some(left)
}

fn unary(rest: &mut &str, depth: usize) -> Option<i64> {
    let deeper = Some(depth + 1).filter(|&depth| depth < DEEPEST)?;
    match ["(", "-", "+", "~"].into_iter().find(|token| eat(rest, token)) {
        Some("(") => binary(rest, 0, deeper).filter(|_| eat(rest, ")")),
        Some("-") => unary(rest, deeper).map(i64::wrapping_neg),
        Some("~") => unary(rest, deeper).map(|number| !number),
        Some(_) => unary(rest, deeper),
        None => {
            let radix = if eat(rest, "0x") || eat(rest, "0X") { 16 } else { 10 };
            let text = rest.trim_start();
            let (digits, after) =
                text.split_at(text.chars().take_while(|c| c.is_digit(radix)).count());
            *rest = after;
            i64::from_str_radix(digits, radix).ok()
        }
    }
}
