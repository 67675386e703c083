//! Where an option stands in the structure of its project.

use std::sync::Arc;

use crate::model::Value;

#[derive(Debug, Clone, Default)]
pub struct DeclarationSite {
    /// Its place in the order of declaration.
    pub rank: usize,
    /// The listfile that declares it, or that calls the project's wrapper to do so.
    pub file: Arc<str>,
    /// The directory that was being configured, from the source tree. Empty for the top one.
    pub directory: Arc<str>,
    /// The comment that heads its part of the file.
    pub heading: Option<Value>,
    /// The name of the other project that it belongs to.
    pub bundled: Option<Value>,
    /// A measure of how much of the build depends on it. 0 unless it is a switch.
    pub weight: usize,
}

impl DeclarationSite {
    /// The first `depth` parts of its directory, if that has so many.
    pub fn within(&self, depth: usize) -> Option<&str> {
        let ends = self.directory.match_indices('/').map(|(at, _)| at);
        let end = ends.chain([self.directory.len()]).nth(depth - 1)?;
        (end > 0).then(|| &self.directory[..end])
    }

    /// `None` for a directory's own listfile.
    pub fn included_file(&self) -> Option<&str> {
        Some(&*self.file).filter(|file| !file.ends_with("CMakeLists.txt"))
    }
}

/// `GPU options` for `cmake/FooGPUOptions.cmake` in the project Foo.
pub fn title_of_file(file: &str, project: &str) -> Value {
    let name = file.rsplit('/').next().unwrap_or(file);
    let stem = name.split_once('.').map_or(name, |(stem, _)| stem);
    let own = [project, "CMakeLists", "CMake"].iter().find_map(|prefix| {
        let (start, rest) = stem.split_at_checked(prefix.len())?;
        (start.eq_ignore_ascii_case(prefix) && !rest.starts_with(char::is_lowercase))
            .then_some(rest)
    });
    let letters: Vec<char> = own.unwrap_or(stem).chars().collect();
    let mut title = String::new();
    for (at, &letter) in letters.iter().enumerate() {
        let is_lower = |at: usize| letters.get(at).is_some_and(|one| one.is_lowercase());
        let starts_word =
            letter.is_uppercase() && (is_lower(at.wrapping_sub(1)) || is_lower(at + 1));
        let is_gap = matches!(letter, '_' | '-');
        if (is_gap || starts_word) && !title.is_empty() && !title.ends_with(' ') {
            title.push(' ');
        }
        match letter {
            _ if is_gap => {}
            _ if title.is_empty() => title.extend(letter.to_uppercase()),
            _ if starts_word && is_lower(at + 1) => title.extend(letter.to_lowercase()),
            _ => title.push(letter),
        }
    }
    if title.is_empty() { name.into() } else { title.trim_end().into() }
}

#[cfg(test)]
mod tests {
    use super::title_of_file;

    #[test]
    fn a_files_name_becomes_words_without_the_projects() {
        for (file, title) in [
            ("cmake/FooGPUOptions.cmake", "GPU options"),
            ("foo_enable_devices.cmake", "Enable devices"),
            ("cmake/Football.cmake", "Football"),
            ("CMakeLists-implied.txt", "Implied"),
            ("foo.cmake", "foo.cmake"),
        ] {
            assert_eq!(&*title_of_file(file, "Foo"), title);
        }
    }
}
