//! Which of the system's packages has a file. Nothing here installs anything, or goes online.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use rustc_hash::FxHashMap;

use crate::cmake::{self, Cancel, Exit};
use crate::model::{Hint, Value};
use crate::project::tree::catalogue::{APT, Manager, has_file};
use crate::text::shell::Shell;

/// For files that the catalogue lacks. `find` gives the path of a program that may be run.
pub fn hints(
    files: &[Value],
    manager: &Manager,
    find: impl Fn(&str) -> Option<PathBuf>,
    scratch: &Path,
    cancel: &Cancel,
) -> FxHashMap<Value, Option<Hint>> {
    let unlisted: Vec<Value> = files.iter().filter(|file| !has_file(file)).cloned().collect();
    let index = find("apt-file").filter(|_| !unlisted.is_empty());
    let listing = index.and_then(|program| search(&program, &unlisted, scratch, cancel));
    let hint = |file: &Value| match listing.as_ref().map(|lines| candidates(file, lines)).as_deref()
    {
        Some([]) if !has_file(file) => None,
        Some(&[only]) => Some(Hint::Package { installer: APT, name: only.into() }),
        _ => command_for(manager.look_up, file).map(Hint::LookUp),
    };
    files.iter().map(|file| (file.clone(), hint(file))).collect()
}

/// How the path of such a file ends.
fn endings(file: &str) -> Vec<String> {
    let other = file
        .strip_suffix("Config.cmake")
        .map(|name| format!("/{}-config.cmake", name.to_lowercase()));
    [format!("/{file}")].into_iter().chain(other).collect()
}

/// Lines of `PACKAGE: PATH`. `None` if apt-file has no index.
fn search(program: &Path, files: &[Value], scratch: &Path, cancel: &Cancel) -> Option<Vec<String>> {
    let patterns = files.iter().filter(|file| !file.contains('\n')).flat_map(|file| endings(file));
    let list = scratch.join("patterns");
    fs::write(&list, patterns.map(|pattern| pattern + "\n").collect::<String>()).ok()?;
    let mut command = Command::new(program);
    command.args(["search", "--from-file"]).arg(&list).current_dir(scratch);
    let mut lines = Vec::new();
    let exit = cmake::run(command, cancel, &mut |line| lines.push(line)).ok()?;
    // It also fails, though silently, where nothing matches.
    (exit == Exit::Success || exit == Exit::Failure && lines.is_empty()).then_some(lines)
}

/// The packages that put the file nearest to where CMake looks. Of those that differ only in
/// a version, one stands for all.
fn candidates<'a>(file: &str, lines: &'a [String]) -> Vec<&'a str> {
    const PLACES: [&str; 7] =
        ["/usr/include/", "/usr/lib/", "/lib/", "/usr/bin/", "/bin/", "/usr/share/", "/usr/sbin/"];
    let endings = endings(file);
    // Under /usr/share, a header is some other program's copy.
    let is_header = [".h", ".hh", ".hpp"].iter().any(|suffix| file.ends_with(suffix));
    let out_of_reach = if is_header { "/usr/share/" } else { "/usr/share/doc/" };
    let is_name = |name: &str| name.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
    let candidates =
        lines.iter().filter_map(|line| line.split_once(": ")).filter(|(package, path)| {
            is_name(package)
                && endings.iter().any(|ending| path.ends_with(ending))
                && PLACES.iter().any(|place| path.starts_with(place))
                && !path.starts_with(out_of_reach)
        });
    let rank = |&(package, path): &(&str, &str)| {
        let is_for_building = package.ends_with("-dev") || file.starts_with("bin/");
        // A directory that is named for the processor is no further from the root.
        let depth = path.split('/').filter(|part| !part.contains("-linux-")).count();
        (package.starts_with("lib32") || package.starts_with("libx32"), !is_for_building, depth)
    };
    let best = candidates.clone().map(|one| rank(&one)).min();
    let mut packages: Vec<&str> =
        candidates.filter(|one| Some(rank(one)) == best).map(|(name, _)| name).collect();
    let stem = |name: &str| name.replace(|c: char| c.is_ascii_digit() || c == '.', "");
    packages.sort_by_key(|&name| (stem(name), std::cmp::Reverse(name)));
    packages.dedup_by_key(|name| stem(name));
    packages
}

fn command_for(template: &str, file: &str) -> Option<Value> {
    let name = file.rsplit('/').next()?;
    let bare = name.strip_suffix("Config.cmake").or(name.split('.').next())?;
    let forms = [
        ("{}", name.to_owned()),
        ("{/}", format!("/{file}")),
        ("{*}", format!("*/{file}")),
        ("{-}", bare.to_lowercase()),
    ];
    let (mark, text) = forms.iter().find(|(mark, _)| template.contains(mark))?;
    Some(template.replace(mark, &Shell::users().word(text.trim_start_matches('-'))?).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_package_for_building_beats_those_that_merely_carry_a_copy() {
        let lines = [
            "some-sdk: /usr/include/zlib.h.orig",
            "bundle-dev: /usr/include/bundle/third/zlib.h",
            "a-doc: /usr/share/doc/a/zlib.h",
            "binding-dev: /usr/share/code/src/sharp.h",
            "zlib1g-dev: /usr/include/zlib.h",
            "libfoo-dev: /usr/lib/x86_64-linux-gnu/cmake/foo/foo-config.cmake",
        ];
        let lines = lines.map(str::to_owned);
        assert_eq!(candidates("zlib.h", &lines), ["zlib1g-dev"]);
        assert_eq!(candidates("FooConfig.cmake", &lines), ["libfoo-dev"]);
        assert!(candidates("sharp.h", &lines).is_empty());
        assert!(candidates("bin/m4", &lines).is_empty());
        let rivals = [
            "liba-dev: /usr/include/a/x.h",
            "libb1-dev: /usr/include/b/x.h",
            "libb2-dev: /usr/include/c/x.h",
        ];
        assert_eq!(candidates("x.h", &rivals.map(str::to_owned)), ["liba-dev", "libb2-dev"]);
    }

    #[test]
    fn a_look_up_keeps_the_projects_text_as_one_word() {
        let command = |template, file| command_for(template, file).unwrap().to_string();
        assert_eq!(command("dnf provides {*}", "a; rm b.h"), "dnf provides '*/a; rm b.h'");
        assert_eq!(command("pacman -F {}", "bin/m4"), "pacman -F m4");
        assert_eq!(command("brew search {-}", "Eigen3Config.cmake"), "brew search eigen3");
    }
}
