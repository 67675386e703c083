//! A tree that Visual Studio's generator made. Its cache is written here, as that needs Visual Studio.

use crate::support::Sandbox;

const CACHE: &str = "
CMAKE_AR:FILEPATH=C:/Program Files/Microsoft Visual Studio/2022/Community/VC/Tools/MSVC/14/bin/lib.exe
CMAKE_AR-ADVANCED:INTERNAL=1
CMAKE_CONFIGURATION_TYPES:STRING=Debug;Release;MinSizeRel;RelWithDebInfo
CMAKE_CXX_FLAGS:STRING=/DWIN32 /D_WINDOWS /GR /EHsc
CMAKE_CXX_FLAGS_DEBUG:STRING=/Ob0 /Od /RTC1
CMAKE_CXX_FLAGS_RELEASE:STRING=/MD /O2 /Ob3 /DNDEBUG
CMAKE_CXX_STANDARD_LIBRARIES:STRING=kernel32.lib user32.lib gdi32.lib winspool.lib shell32.lib ole32.lib oleaut32.lib uuid.lib comdlg32.lib advapi32.lib
CMAKE_EXE_LINKER_FLAGS:STRING=/machine:x64
CMAKE_EXE_LINKER_FLAGS_DEBUG:STRING=/debug /INCREMENTAL
CMAKE_INSTALL_PREFIX:PATH=C:/Program Files/p
CMAKE_MT:FILEPATH=CMAKE_MT-NOTFOUND
CMAKE_RC_COMPILER:FILEPATH=rc
CMAKE_RC_FLAGS:STRING=-DWIN32
CMAKE_STATIC_LINKER_FLAGS_DEBUG:STRING=
FAST:BOOL=ON
CMAKE_PROJECT_NAME:STATIC=p
CMAKE_GENERATOR:INTERNAL=Visual Studio 17 2022
CMAKE_GENERATOR_PLATFORM:INTERNAL=x64
CMAKE_GENERATOR_TOOLSET:INTERNAL=v142
";

#[test]
fn only_the_users_choices_leave_a_visual_studio_tree() {
    let sandbox = Sandbox::project(
        "cmake_minimum_required(VERSION 3.20)\nproject(p CXX)\noption(FAST \"\" OFF)",
    );
    let (source, build) = (sandbox.cmakes("src"), sandbox.cmakes("build"));
    // CMake writes the drive of this one in lower case.
    let made_in = build[..1].to_lowercase() + &build[1..];
    let cache = format!(
        "{CACHE}CMAKE_HOME_DIRECTORY:INTERNAL={source}\nCMAKE_CACHEFILE_DIR:INTERNAL={made_in}\n"
    );
    sandbox.write("build/CMakeCache.txt", cache.replace('\n', "\r\n"));
    let report = sandbox.check(&[]);
    assert!(report.conflicts().is_empty() && report.find("CMAKE_BUILD_TYPE").is_none());
    let export = sandbox.on_tree("export", &["--format=args", "--shell=cmd"]).ok();
    assert_eq!(
        export.stdout.split_once(" -G ").unwrap().1.trim_end(),
        r#""Visual Studio 17 2022" -A x64 -T v142 "-DCMAKE_CXX_FLAGS_RELEASE=/MD /O2 /Ob3 /DNDEBUG" -DFAST=ON"#
    );
}
