//! The comments that head parts of a listfile.

/// A title that is longer is a sentence about one thing.
const LONGEST: usize = 42;
const MOST_WORDS_OF_A_REMARK: usize = 5;

/// How many lines may lie between two declarations under a banner, and under a one-line remark.
const REACH: [u32; 2] = [45, 8];

pub struct Heading {
    /// Its last line.
    line: u32,
    /// `None` where it is not fit for one. It still ends the part before it.
    title: Option<String>,
    /// It has a ruler, such as `# -----`, or stands between empty comments.
    is_banner: bool,
}

fn is_decoration(letter: char) -> bool {
    matches!(letter, '#' | '-' | '=' | '*' | '~' | '_' | '+' | '[' | ']') || letter.is_whitespace()
}

pub fn of(text: &str) -> Vec<Heading> {
    let lines: Vec<&str> = text.trim_start_matches('\u{feff}').lines().collect();
    let (mut headings, mut start) = (Vec::new(), 0);
    for run in lines.chunk_by(|a, b| a.starts_with('#') == b.starts_with('#')) {
        let follows_gap = start == 0 || lines[start - 1].trim().is_empty();
        let is_opening = start == 0 && run.len() > 3;
        start += run.len();
        if !run[0].starts_with('#') {
            continue;
        }
        let is_ruler =
            |line: &&str| ["---", "===", "###", "***"].iter().any(|one| line.contains(one));
        let is_banner =
            run.iter().any(is_ruler) || run.len() > 2 && run[0].chars().all(is_decoration);
        let mut texts = run.iter().map(|line| line.trim_matches(is_decoration));
        let first = texts.find(|text| !text.is_empty()).unwrap_or_default();
        let is_remark = follows_gap
            && run.len() == 1
            && !first.ends_with('.')
            && first.split_whitespace().count() <= MOST_WORDS_OF_A_REMARK;
        if is_banner || is_remark {
            let title = title(first).filter(|_| !is_opening);
            headings.push(Heading { line: start as u32, title, is_banner });
        }
    }
    headings
}

fn title(text: &str) -> Option<String> {
    let ends = [" (", "...", ", ", ": ", ". "].iter().filter_map(|end| text.find(end));
    let text = text[..ends.min().unwrap_or(text.len())].trim_end_matches([':', '.', '?', ' ']);
    let text = ["Options for ", "Options to ", "Option to "]
        .iter()
        .find_map(|filler| text.strip_prefix(filler))
        .unwrap_or(text);
    let text = text.strip_suffix(" options").filter(|rest| rest.contains(' ')).unwrap_or(text);
    let is_fit = text.starts_with(char::is_alphanumeric)
        && text.len() <= LONGEST
        && !text.contains(['(', '$', '=', '"', '@'])
        && !["Copyright", "SPDX", "TODO", "FIXME", "NOTE", "End "]
            .iter()
            .any(|word| text.starts_with(word));
    let mut letters = text.chars();
    let first = letters.next().filter(|_| is_fit)?;
    Some(first.to_uppercase().chain(letters).collect())
}

/// The title over each of these lines, which are those of all the file's declarations, in order.
pub fn over<'a>(headings: &'a [Heading], lines: &[u32]) -> Vec<Option<&'a str>> {
    // A banner's title and a remark's, each with the last line that it has reached.
    let mut open: [Option<(&str, u32)>; 2] = [None; 2];
    let mut ahead = headings.iter().peekable();
    let title = |&line: &u32| {
        while let Some(heading) = ahead.next_if(|heading| heading.line < line) {
            open[1] = None;
            open[usize::from(!heading.is_banner)] =
                heading.title.as_deref().map(|title| (title, heading.line));
        }
        for (one, reach) in open.iter_mut().zip(REACH) {
            *one = one.filter(|&(_, last)| line - last <= reach).map(|(title, _)| (title, line));
        }
        open.map(|one| one.map(|(title, _)| title))
    };
    let both: Vec<[Option<&str>; 2]> = lines.iter().map(title).collect();
    // A banner gives way to the remarks under it, if there are enough of them to be its parts.
    let under_banner = |run: &[[Option<&'a str>; 2]]| {
        let remarks = run.chunk_by(|a, b| a[1] == b[1]).filter(|part| part[0][1].is_some()).count();
        let title = |&[banner, remark]: &[Option<&'a str>; 2]| {
            if remarks >= 3 { remark.or(banner) } else { banner.or(remark) }
        };
        run.iter().map(title).collect::<Vec<_>>()
    };
    both.chunk_by(|a, b| a[0] == b[0]).flat_map(under_banner).collect()
}

#[cfg(test)]
mod tests {
    /// The title over each line that is `x`.
    fn titles(text: &str) -> Vec<String> {
        let lines = (1..).zip(text.lines()).filter(|(_, line)| *line == "x");
        let lines: Vec<u32> = lines.map(|(number, _)| number).collect();
        let headings = super::of(text);
        super::over(&headings, &lines).iter().map(|one| one.unwrap_or("-").to_owned()).collect()
    }

    #[test]
    fn banners_and_short_remarks_are_headings() {
        let text = "x\n\n# codecs\nx\n#\n# TLS (any one)\n#\nx\n\n# old\nx\n# --- Tools: ---\nx";
        assert_eq!(titles(text), ["-", "Codecs", "TLS", "TLS", "Tools"]);
    }

    #[test]
    fn several_remarks_divide_a_banner() {
        let text = "x\n#\n# All\n#\nx\n\n# one\nx\n\n# two\nx\n\n# three\nx";
        assert_eq!(titles(text), ["-", "All", "One", "Two", "Three"]);
    }

    #[test]
    fn sentences_licences_and_old_code_are_not() {
        let text = "# ----\n# Foo\n# Copyright\n# ----\nx\n\n# It is slow.\nx\n\n#option(A)\nx";
        assert_eq!(titles(text), ["-", "-", "-"]);
        assert_eq!(titles(&format!("\u{feff}{}", text.replace('\n', "\r\n"))), ["-", "-", "-"]);
    }

    #[test]
    fn a_heading_ends_where_its_declarations_do() {
        assert_eq!(
            titles(&format!("# codecs\nx\nx\n{}x", "y\n".repeat(20))),
            ["Codecs", "Codecs", "-"]
        );
    }
}
