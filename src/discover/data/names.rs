//! What the name of a variable says about who sets it. A `*` in a name stands for any text.

use super::Version;
use super::commands::is_among;
use crate::model::probe::is_search_setting;

/// What the `cmake` program sets itself, to values that the walk does not work out.
pub const SET_BY_THE_PROGRAM: &str = "CMAKE_COMMAND CMAKE_CTEST_COMMAND CMAKE_CPACK_COMMAND \
    CMAKE_MAKE_PROGRAM CMAKE_BUILD_TOOL CMAKE_CFG_INTDIR CMAKE_EDIT_COMMAND CMAKE_GENERATOR \
    CMAKE_VERSION CMAKE_MAJOR_VERSION CMAKE_MINOR_VERSION CMAKE_PATCH_VERSION CMAKE_TWEAK_VERSION \
    CMAKE_ROOT CMAKE_CACHEFILE_DIR CMAKE_PLATFORM_INFO_DIR";

/// The entries that it fills from the environment, each with the first release that does.
pub const FROM_THE_ENVIRONMENT: [(&str, Version); 5] = [
    ("CMAKE_CROSSCOMPILING_EMULATOR", (3, 28)),
    ("CMAKE_TEST_LAUNCHER", (3, 29)),
    ("CMAKE_INTERMEDIATE_DIR_STRATEGY", (4, 2)),
    ("CMAKE_AUTOGEN_INTERMEDIATE_DIR_STRATEGY", (4, 2)),
    ("CMAKE_DISABLE_PRECOMPILE_HEADERS", (4, 4)),
];

/// What detecting the host sets, to values that are not empty.
pub const SET_WITH_THE_HOST: &str =
    "CMAKE_HOST_SYSTEM CMAKE_HOST_SYSTEM_VERSION CMAKE_HOST_SYSTEM_PROCESSOR";

/// What it leaves behind by the way.
pub const MAYBE_SET_WITH_THE_HOST: &str =
    "val PRESET_CMAKE_SYSTEM_NAME INCLUDE_CMAKE_TOOLCHAIN_FILE_IF_REQUIRED";

/// What detecting the NDK may set.
pub const MAYBE_SET_FOR_ANDROID: &str =
    "CMAKE_ANDROID_* ANDROID_* CMAKE_SYSTEM_VERSION CMAKE_SYSTEM_PROCESSOR CMAKE_SYSROOT";

/// What detecting a compiler sets, to values that are not empty. `<L>` is the language.
pub const SET_WITH_A_COMPILER: &str = "CMAKE_<L>_COMPILER_ID CMAKE_<L>_COMPILER_VERSION \
    CMAKE_<L>_COMPILER_WORKS CMAKE_<L>_COMPILE_FEATURES CMAKE_<L>_SIZEOF_DATA_PTR \
    CMAKE_SIZEOF_VOID_P CMAKE_AR CMAKE_RANLIB CMAKE_LINKER";

/// What detecting a compiler, and the files for that compiler, may set.
pub const MAYBE_SET_WITH_A_COMPILER: &str = "CMAKE_<L>_COMPILER_* CMAKE_<L>_COMPILE_* \
    CMAKE_<L>_IMPLICIT_* CMAKE_<L>_SIMULATE_* CMAKE_<L>_LINK* CMAKE_<L>_BYTE_ORDER \
    CMAKE_<L>_PLATFORM_ID CMAKE_<L>_LIBRARY_ARCHITECTURE CMAKE_<L>_VERBOSE_* CMAKE_<L>_OUTPUT_* \
    CMAKE_<L>_*_DEFAULT CMAKE_<L>_*_LATEST CMAKE_<L>_*_EXTENSIONS CMAKE_<L>_FLAGS_*_INIT \
    CMAKE_<L>*_COMPILE_OPTION CMAKE_<L>*_COMPILE_FEATURES CMAKE_<L>_*_FLAG CMAKE_<L>_ARCHIVE_* \
    CMAKE_<L>_CREATE_* CMAKE_SHARED_LIBRARY_*_<L>_FLAG* CMAKE_SHARED_LIBRARY_<L>_FLAGS \
    CMAKE_INCLUDE_SYSTEM_FLAG_<L> CMAKE_DEPFILE_FLAGS_<L> CMAKE_COMPILER_IS_* CMAKE_NM CMAKE_STRIP \
    CMAKE_OBJCOPY CMAKE_OBJDUMP CMAKE_READELF CMAKE_ADDR2LINE CMAKE_DLLTOOL CMAKE_MT \
    CMAKE_LIBRARY_ARCHITECTURE CMAKE_EXECUTABLE_FORMAT CMAKE_INTERNAL_PLATFORM_ABI \
    CMAKE_<L>_USING_LINKER_* _CMAKE_<L>_*";

/// The same for one language only.
pub const MAYBE_SET_FOR_LANGUAGE: [(&str, &str); 2] = [
    (
        "CUDA",
        "CMAKE_CUDA_ARCHITECTURES* CMAKE_CUDA_TOOLKIT_* CMAKE_CUDA_HOST_* CMAKE_CUDA_RUNTIME_*",
    ),
    ("HIP", "CMAKE_HIP_ARCHITECTURES CMAKE_HIP_PLATFORM CMAKE_HIP_RUNTIME_*"),
];

pub const COMPILERS_IN_THE_ENVIRONMENT: [(&str, &str); 3] =
    [("C", "CC"), ("CXX", "CXX"), ("Fortran", "FC")];

/// What the search for a package's own files sets, after the package's name.
pub const SET_BY_A_SEARCH: &str =
    "_VERSION _VERSION_MAJOR _VERSION_MINOR _VERSION_PATCH _VERSION_TWEAK _CONFIG";

/// The same for pkg-config, after the prefix.
pub const SET_BY_PKG_CONFIG: &str =
    "_VERSION _CFLAGS _CFLAGS_OTHER _LDFLAGS _LDFLAGS_OTHER _LIBRARY_DIRS";

/// What a compiler for Windows may set besides.
pub const MAYBE_SET_ON_WINDOWS: &str = "MSVC* MINGW BORLAND WATCOM CMAKE_CL_64 CMAKE_VS_* \
    CMAKE_RC_* CMAKE_*_FLAGS_INIT CMAKE_BUILD_TYPE_INIT CMAKE_*_LIBRARY_PREFIX CMAKE_*_LIBRARY_SUFFIX \
    CMAKE_*_STANDARD_LIBRARIES_INIT";

/// What CMake's start-up files may set, for when they are not on this machine.
pub const MAYBE_SET_AT_START_UP: &str = "CMAKE_SYSTEM_* CMAKE_*_PREFIX CMAKE_*_SUFFIX \
    CMAKE_*_FLAGS* CMAKE_DL_LIBS CMAKE_FIND_LIBRARY_* CMAKE_INSTALL_PREFIX_INITIALIZED_TO_DEFAULT";

/// The starts of what modules and packages set only for a while.
pub const RESTORED: [&str; 5] =
    ["CMAKE_REQUIRED_", "CMAKE_FIND_", "CMAKE_MODULE_PATH", "CMAKE_PREFIX_PATH", "ENV{"];

/// Parts of the names of a package's variables that it reads, and does not set.
pub const HINTS: [&str; 7] = ["_ROOT", "_USE_", "_FIND_", "_NO_", "_PREFER_", "_WITH_", "_ENABLE"];

/// What a package's variable is for, by the conventions in cmake-developer(7).
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PackageVariable {
    /// `X_ROOT` or `X_USE_STATIC_LIBS`, which the package reads.
    Hint,
    /// `X_FOUND` or `X_Part_FOUND`.
    Found,
    /// `X_LIBRARY`, the cache entry of one search.
    Searched,
    /// `X_LIBRARIES` or `X_INCLUDE_DIRS`.
    List,
    /// `X_VERSION` and the like, which is set whenever the package is found.
    Detail,
    Other,
}

pub fn package_variable(name: &str) -> PackageVariable {
    let has = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
    let ends = |endings: &[&str]| endings.iter().any(|ending| name.ends_with(ending));
    match () {
        () if has(&HINTS) && !name.ends_with("_FILE") => PackageVariable::Hint,
        () if ends(&["_INCLUDE_DIR", "_LIBRARY", "_EXECUTABLE"]) => PackageVariable::Searched,
        () if ends(&["_LIBRARIES", "_INCLUDE_DIRS"]) => PackageVariable::List,
        () if has(&["LIBRAR", "INCLUDE_DIR", "VERSION", "EXECUTABLE"]) => PackageVariable::Detail,
        () if name.ends_with("_FOUND") => PackageVariable::Found,
        () => PackageVariable::Other,
    }
}

/// Words in the names of variables that systems, toolchains and SDKs set.
const PLATFORM_WORDS: &str = "AIX AMIGA ANDROID APPLE ARDUINO BEOS BORLAND BSD BSDI CYGWIN DARWIN \
    DJGPP DOS DRAGONFLY EMSCRIPTEN ESP FREEBSD FUCHSIA GHSMULTI HAIKU HPUX HURD IDF IOS IRIX LINUX \
    MACOS MACOSX MINGW MSVC MSYS N3DS NETBSD NGAGE NGAGESDK NINTENDO OHOS OPENBSD OS2 OSX PICO PS2 \
    PSP QNX QNXNTO RISCOS SKBUILD SOLARIS SUNOS TVOS UNIX VCPKG VISIONOS VITA VXWORKS WASI WATCHOS \
    WATCOM WIN WINCE WINDOWS WINRT XCODE ZEPHYR CONAN GCC CLANG";
/// First words of the names of CMake's own variables and of results.
const OTHER_FIRST_WORDS: &str = "CMAKE CPACK CTEST PROJECT ARG ARGS ARGV ARGN ARGC IS";
/// What a condition is left with when a variable in it is empty.
const KEYWORDS: &str = "AND OR NOT DEFINED EXISTS COMMAND POLICY TARGET MATCHES IN_LIST LESS \
    GREATER EQUAL LESS_EQUAL GREATER_EQUAL STREQUAL STRLESS STRGREATER VERSION_LESS VERSION_EQUAL \
    VERSION_GREATER VERSION_LESS_EQUAL VERSION_GREATER_EQUAL";
const RESULT_WORDS: &str = "HAVE HAS FOUND POPULATED INCLUDED";
const RESULT_ENDINGS: &str =
    "LIBRARY LIBRARIES LIBS LIB DIRS EXECUTABLE VERSION SOURCES CFLAGS LDFLAGS LOADED INCLUDES";
/// How `find_package()` passes its arguments to a find module.
const FIND_PACKAGE_ARGUMENTS: [&str; 4] =
    ["_FIND_REQUIRED", "_FIND_QUIETLY", "_FIND_VERSION", "_FIND_COMPONENTS"];
/// With one of these, a name is a switch whatever platform it mentions.
const VERBS: &str = "WITH WITHOUT ENABLE DISABLE BUILD SKIP FORCE ALLOW PLUGIN";

/// Whether the text is spelled as variables usually are.
pub fn is_identifier(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

fn is_platform_word(word: &str) -> bool {
    let mut rests = PLATFORM_WORDS.split(' ').filter_map(|known| word.strip_prefix(known));
    rests.any(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Whether only CMake or a toolchain would set it.
pub fn is_cmakes(name: &str) -> bool {
    ["CMAKE_", "PROJECT_", "ARGV", "ARGN", "ARGC"].iter().any(|start| name.starts_with(start))
        || !name.contains('_') && is_platform_word(name)
}

/// Any variable can be given with `-D`. But most that are undefined belong to another platform,
/// or are the project's own and merely not set on this path, and those are no use to offer.
pub fn looks_like_a_switch(name: &str) -> bool {
    if name.starts_with('_') || !is_identifier(name) {
        return false;
    }
    let words: Vec<&str> = name.split('_').collect();
    let (first, last) = (words[0], words[words.len() - 1]);
    let is_shouted = name.len() > 1 && !name.contains(|c: char| c.is_lowercase());
    let has_verb = words.iter().any(|word| is_among(word, VERBS));
    (is_shouted || has_verb)
        && !is_among(first.trim_end_matches(|c: char| c.is_ascii_digit()), OTHER_FIRST_WORDS)
        && !is_among(name, KEYWORDS)
        && !FIND_PACKAGE_ARGUMENTS.iter().any(|infix| name.contains(infix))
        && !words.iter().any(|word| is_among(word, RESULT_WORDS))
        && (has_verb
            || !(is_among(last, RESULT_ENDINGS)
                || name.ends_with("_INCLUDE_DIR")
                || words.iter().any(|word| is_platform_word(word))))
}

/// Whether `name` fits `pattern`.
pub fn fits(name: &str, pattern: &str) -> bool {
    // Most names differ within a few bytes.
    let mut pairs = pattern.bytes().take_while(|&byte| byte != b'*').zip(name.bytes());
    if pairs.any(|(a, b)| a != b) {
        return false;
    }

    let Some((start, more)) = pattern.split_once('*') else { return name == pattern };
    let (middle, end) = more.rsplit_once('*').unwrap_or(("", more));
    let inside = name.strip_prefix(start).and_then(|rest| rest.strip_suffix(end));
    let past = |rest: &'_ str, part| rest.find(part).map(|at| at + str::len(part));
    inside.is_some_and(|inside| {
        middle.split('*').try_fold(inside, |rest, part| Some(&rest[past(rest, part)?..])).is_some()
    })
}

/// The part of CMake that a variable is for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Reader {
    Search,
    Check,
    Build,
}

/// `None` for a variable that CMake does not read, or reads only to find and run listfiles.
pub fn reader(name: &str) -> Option<Reader> {
    let starts = |text: &str, starts: &str| starts.split(' ').any(|start| text.starts_with(start));
    let Some(rest) = name.strip_prefix("CMAKE_") else {
        let is_for_build = starts(name, "CPACK_ CTEST_ EXECUTABLE_OUTPUT_PATH LIBRARY_OUTPUT_PATH");
        let is_for_search = name.starts_with("PKG_CONFIG").then_some(Reader::Search);
        return is_for_build.then_some(Reader::Build).or(is_for_search);
    };
    match rest {
        _ if starts(rest, "MATCH_ CURRENT_ MODULE_PATH MESSAGE_ REQUIRED_QUIET") => None,
        _ if starts(rest, "REQUIRED_ EXTRA_INCLUDE_FILES TRY_COMPILE_") => Some(Reader::Check),
        _ if is_search_setting(name) && rest != "SYSROOT" => Some(Reader::Search),
        _ => Some(Reader::Build),
    }
}

/// Whether a package of the name that it starts with might read it.
pub fn is_hint(name: &str) -> bool {
    HINTS.iter().chain(&["_STATIC", "_SHARED", "_EXECUTABLE"]).any(|part| name.contains(part))
}

#[cfg(test)]
mod tests {
    use super::{fits, looks_like_a_switch};

    #[test]
    fn platforms_results_and_locals_are_no_switches() {
        let switches = "WITHOUT_X COVERAGE Foo_ENABLE_BAR WITH_MSVC_RUNTIME CLIENT_PLUGIN_ZLIB";
        let others = "WIN32 MSVC14 ESP_PLATFORM HAVE_X ZLIB_FOUND ZLIB_FIND_REQUIRED _X result ARGV1 CMAKE_X";
        switches.split(' ').for_each(|name| assert!(looks_like_a_switch(name), "{name}"));
        others.split(' ').for_each(|name| assert!(!looks_like_a_switch(name), "{name}"));
    }

    #[test]
    fn a_star_stands_for_any_text() {
        assert!(fits("A_x_B_y", "A_*_B*") && fits("A", "A*") && fits("A", "*"));
        assert!(!fits("AB", "AB*B") && !fits("A_B", "A") && !fits("A_x", "A_*_B*"));
    }
}
