//! The flags and libraries with which CMake starts a tree on Windows.

/// Whether MSVC starts with this value in the entry `name`. Policies, CMake's version and the
/// processor decide on the words with a `?`, so there is no one default.
pub fn are_msvcs(name: &str, value: &str) -> bool {
    let (tool, config) = name.trim_start_matches("CMAKE_").split_once("_FLAGS").unwrap_or_default();
    let is_linker = matches!(tool, "EXE_LINKER" | "SHARED_LINKER" | "MODULE_LINKER");
    let usual = match (tool, config) {
        ("C", "") => "DWIN32 D_WINDOWS W3?",
        ("CXX", "") => "DWIN32 D_WINDOWS W3? GR? EHsc",
        ("C" | "CXX", "_DEBUG") => "MDd? Zi? Ob0 Od RTC1?",
        ("C" | "CXX", "_RELEASE") => "MD? O2 Ob2 DNDEBUG",
        ("C" | "CXX", "_RELWITHDEBINFO") => "MD? Zi? O2 Ob1 DNDEBUG",
        ("C" | "CXX", "_MINSIZEREL") => "MD? O1 Ob1 DNDEBUG",
        ("RC", "") => "DWIN32?",
        ("RC", "_DEBUG") => "D_DEBUG?",
        (_, "") if tool.ends_with("_LINKER") => "machine:x64? machine:X86? machine:ARM64?",
        (_, "_DEBUG" | "_RELWITHDEBINFO") if is_linker => "debug INCREMENTAL",
        (_, "_RELEASE" | "_MINSIZEREL") if is_linker => "INCREMENTAL:NO",
        _ => "",
    };
    let mut words =
        value.split_whitespace().map(|word| word.trim_start_matches(['/', '-'])).peekable();
    let has = |usual: &str| {
        words.next_if_eq(&usual.trim_end_matches('?')).is_some() || usual.ends_with('?')
    };
    usual.split_whitespace().all(has) && words.next().is_none()
}

/// Whether these are the libraries that every program is linked with, in any compiler's spelling.
pub fn are_standard(value: &str) -> bool {
    const USUAL: &str =
        "kernel32 user32 gdi32 winspool shell32 ole32 oleaut32 uuid comdlg32 advapi32";
    let names =
        value.split_whitespace().map(|word| word.trim_start_matches("-l").trim_end_matches(".lib"));
    names.filter(|name| *name != "oldnames").eq(USUAL.split(' '))
}
