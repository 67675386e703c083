//! Fixes for conflicts and remedies for failed configures, in the commands and in the dialogs.

mod commands;
mod dialog;
mod failures;

use crate::support::Sandbox;

/// A configured project that declares its options with the CMake module.
fn with_module(declarations: &str) -> Sandbox {
    let sandbox = Sandbox::project(&format!("include(cmake/Cmtui.cmake){declarations}"));
    sandbox.cmtui(&["init", "src"]).ok();
    sandbox.configure(&[]).ok();
    sandbox
}

/// A needs B needs C needs D, as projects write it.
const CHAIN: &str = r#"
option(APP_HTTP3 "HTTP/3" OFF)
option(APP_QUIC "QUIC" OFF)
option(APP_TLS "TLS" OFF)
option(APP_CRYPTO "Cryptography" OFF)
if(APP_HTTP3 AND NOT APP_QUIC)
  message(FATAL_ERROR "HTTP/3 runs over QUIC")
endif()
if(APP_QUIC AND NOT APP_TLS)
  message(FATAL_ERROR "QUIC is always encrypted")
endif()
if(APP_TLS AND NOT APP_CRYPTO)
  message(FATAL_ERROR "TLS needs ciphers")
endif()
"#;

const DEPENDENT: &str = r#"
include(CMakeDependentOption)
option(APP_NET "Network" OFF)
cmake_dependent_option(APP_TLS "TLS" OFF "APP_NET" OFF)
cmake_dependent_option(APP_AMIGA "Intuition" OFF "CMAKE_SYSTEM_NAME STREQUAL AmigaOS" OFF)
"#;

/// The package is in src/vendor, where CMake does not look by itself.
const NEEDS_PACKAGE: &str = r#"
option(APP_DOCS "Manual" OFF)
option(APP_FROB "Frobnicate" OFF)
if(APP_FROB)
  find_package(Frobnicator REQUIRED)
endif()
#- vendor/FrobnicatorConfig.cmake
message(STATUS "Using the vendored Frobnicator")
"#;
