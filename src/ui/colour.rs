//! Colours as themes spell them, and as terminals with only 256 can show them.

use ratatui::style::Color;

const NAMED: [&str; 8] = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];

/// `default`, one of the terminal's sixteen (`red`, `bright-red`), a number up to 255, or
/// `#rrggbb`.
pub fn parse(text: &str) -> Option<Color> {
    if let Some(hex) = text.strip_prefix('#') {
        let digits = hex.len() == 6 && hex.bytes().all(|byte| byte.is_ascii_hexdigit());
        return digits.then(|| u32::from_str_radix(hex, 16).ok().map(Color::from_u32))?;
    }
    let (offset, name) = text.strip_prefix("bright-").map_or((0, text), |name| (8, name));
    match NAMED.iter().position(|known| *known == name) {
        Some(index) => Some(Color::Indexed(index as u8 + offset)),
        None if text == "default" => Some(Color::Reset),
        None => text.parse().ok().map(Color::Indexed),
    }
}

/// The nearest of xterm's colour cube and grey ramp.
pub fn to_256(colour: Color) -> Color {
    let Color::Rgb(red, green, blue) = colour else { return colour };
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    let shade = |index: u8| match index {
        232.. => [8 + 10 * (index - 232); 3],
        _ => [(index - 16) / 36, (index - 16) / 6 % 6, (index - 16) % 6].map(level),
    };
    let distance = |index: &u8| -> u32 {
        shade(*index)
            .iter()
            .zip([red, green, blue])
            .map(|(a, b)| u32::from(a.abs_diff(b)).pow(2))
            .sum()
    };
    (16..=255).min_by_key(distance).map_or(colour, Color::Indexed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_parse_in_each_spelling() {
        let parsed =
            ["bright-red", "208", "#0a0b0C", "default", "#12", "#+12345", "256"].map(parse);
        let good = [Color::Indexed(9), Color::Indexed(208), Color::Rgb(10, 11, 12), Color::Reset];
        assert_eq!(parsed[..4], good.map(Some));
        assert_eq!(parsed[4..], [None; 3]);
    }

    #[test]
    fn true_colours_fall_back_to_the_nearest_indexed_one() {
        assert_eq!(to_256(Color::Rgb(250, 2, 3)), Color::Indexed(196));
        assert_eq!(to_256(Color::Rgb(0x1b, 0x1d, 0x23)), Color::Indexed(234));
    }
}
