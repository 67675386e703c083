//! The compiler and linker flags that can name no file and no program.
//!
//! This is a list of what is allowed. The characters are restricted too, since CMake pastes a
//! check's flags into a listfile, and that pastes them into a shell command.

/// Flags whose value, after `=`, is never a path.
const WITH_VALUE: [&str; 27] = [
    "-std",
    "--std",
    "-stdlib",
    "--target",
    "-march",
    "-mtune",
    "-mcpu",
    "-mfpu",
    "-mabi",
    "-mfpmath",
    "-mfloat-abi",
    "-mcmodel",
    "-mbranch-protection",
    "-mmacosx-version-min",
    "-fsanitize",
    "-fno-sanitize",
    "-fsanitize-recover",
    "-fno-sanitize-recover",
    "-fvisibility",
    "-flto",
    "-fcf-protection",
    "-ffp-contract",
    "-fexcess-precision",
    "-fdiagnostics-color",
    "-ftemplate-depth",
    "-fstrict-flex-arrays",
    "-ftrivial-auto-var-init",
];
/// These begin flags that load or start something, or hand the next word to another tool.
const NEVER: [&str; 8] =
    ["-fplugin", "-fpass-plugin", "-fmodule", "-fuse-ld", "-fcrash", "-mllvm", "-mmlir", "-fspv"];
const ALONE: [&str; 12] = [
    "-pthread",
    "-pthreads",
    "-pedantic",
    "-pedantic-errors",
    "-ansi",
    "-pipe",
    "-pie",
    "-no-pie",
    "-rdynamic",
    "-w",
    "-pg",
    "--coverage",
];
const LINKER: [&str; 16] = [
    "--as-needed",
    "--no-as-needed",
    "--gc-sections",
    "--no-undefined",
    "--fatal-warnings",
    "--build-id",
    "--export-dynamic",
    "--start-group",
    "--end-group",
    "-Bsymbolic",
    "-Bsymbolic-functions",
    "-Bstatic",
    "-Bdynamic",
    "-O1",
    "-pie",
    "-dead_strip",
];

/// Letters, digits and the punctuation that means nothing to CMake, to make or to a shell.
pub fn is_inert(text: &str) -> bool {
    text.chars().all(|c| c.is_alphanumeric() || "_-+.,=:/".contains(c))
}

pub fn words(flags: &str) -> impl Iterator<Item = &str> {
    flags.split([' ', '\t', ';']).filter(|word| !word.is_empty())
}

pub fn first_unsafe(flags: &str) -> Option<&str> {
    words(flags).find(|word| !is_safe(word))
}

pub fn is_safe(flag: &str) -> bool {
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| flag.starts_with(prefix));
    // Only on Windows is a word that starts with a slash a flag, and not a file.
    if !is_inert(flag) || starts(&NEVER) || starts(&["/"]) && !cfg!(windows) {
        return false;
    }
    if let Some(list) = flag.strip_prefix("-Wl,").or(flag.strip_prefix("LINKER:")) {
        let is_keyword = |word: &str| word.chars().all(|c| c.is_ascii_lowercase());
        let mut words = list.split(',');
        while let Some(word) = words.next() {
            if !(LINKER.contains(&word) || word == "-z" && words.next().is_some_and(is_keyword)) {
                return false;
            }
        }
        return true;
    }
    // Macros, and the directories in which headers and libraries are read.
    if starts(&["-D", "-U", "-I", "-L", "-isystem/", "/D"]) {
        return flag.len() > 2;
    }
    if flag.trim_start_matches('/').contains([',', '/'])
        && !starts(&["-fsanitize", "-fno-sanitize"])
    {
        return false;
    }
    match flag.split_once('=') {
        Some((name, value)) => {
            !value.contains('/') && (WITH_VALUE.contains(&name) || starts(&["-W"]))
        }
        None => {
            ALONE.contains(&flag)
                || starts(&[
                    "-W", "-O", "-f", "-m", "-g", "-static", "-nostd", "/W", "/std:", "/arch:",
                ]) && !starts(&["-gcc-", "-gen-", "-filelist", "-force_load"])
                || starts(&["-l"]) && !starts(&["-load", "-lto_library"]) && !flag.contains(':')
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn everyday_flags_pass() {
        let flags = "-O2 -g -Wall -Werror=format -std=gnu11 -march=native -fPIC -DX=1 -I/a/b -lm \
                     -fsanitize=address,undefined -Wl,-z,relro,--as-needed -pthread";
        assert_eq!(first_unsafe(flags), None);
    }

    #[test]
    fn no_flag_that_names_a_file_or_escapes_from_its_line_passes() {
        let flags = "-fplugin=x.so -fpass-plugin=x -B. -Bdir -specs=x --specs=x -wrapper @file x.o \
                     -Xclang -load -mllvm -Wl,-plugin,x -Wl,-z,a,-Tx -Wa,x -Wp,-MD,x -fuse-ld=x -o \
                     -fprofile-use=x -fdump-tree-all=x --config -include -MF -DX=`id` -DX=$(id) -DX)\n \
                     -DX|y -D -l:x --sysroot=/x -gcc-toolchain é/";
        assert_eq!(words(flags).find(|word| is_safe(word)), None);
    }
}
