//! The environment variables from which CMake fills a new cache entry.

use super::Cache;

/// Each variable with its entry.
pub const VARIABLES: [(&str, &str); 22] = [
    ("CC", "CMAKE_C_COMPILER"),
    ("CXX", "CMAKE_CXX_COMPILER"),
    ("FC", "CMAKE_Fortran_COMPILER"),
    ("ASM", "CMAKE_ASM_COMPILER"),
    ("CUDACXX", "CMAKE_CUDA_COMPILER"),
    ("HIPCXX", "CMAKE_HIP_COMPILER"),
    ("CFLAGS", "CMAKE_C_FLAGS"),
    ("CXXFLAGS", "CMAKE_CXX_FLAGS"),
    ("FFLAGS", "CMAKE_Fortran_FLAGS"),
    ("ASMFLAGS", "CMAKE_ASM_FLAGS"),
    ("CUDAFLAGS", "CMAKE_CUDA_FLAGS"),
    ("HIPFLAGS", "CMAKE_HIP_FLAGS"),
    ("LDFLAGS", "CMAKE_EXE_LINKER_FLAGS"),
    ("CUDAARCHS", "CMAKE_CUDA_ARCHITECTURES"),
    ("MACOSX_DEPLOYMENT_TARGET", "CMAKE_OSX_DEPLOYMENT_TARGET"),
    ("CMAKE_BUILD_TYPE", "CMAKE_BUILD_TYPE"),
    ("CMAKE_CONFIGURATION_TYPES", "CMAKE_CONFIGURATION_TYPES"),
    ("CMAKE_EXPORT_COMPILE_COMMANDS", "CMAKE_EXPORT_COMPILE_COMMANDS"),
    ("CMAKE_INSTALL_PREFIX", "CMAKE_INSTALL_PREFIX"),
    ("CMAKE_TOOLCHAIN_FILE", "CMAKE_TOOLCHAIN_FILE"),
    ("CMAKE_C_COMPILER_LAUNCHER", "CMAKE_C_COMPILER_LAUNCHER"),
    ("CMAKE_CXX_COMPILER_LAUNCHER", "CMAKE_CXX_COMPILER_LAUNCHER"),
];

pub fn entry_of(variable: &str) -> Option<&'static str> {
    VARIABLES.iter().find_map(|&(other, entry)| (other == variable).then_some(entry))
}

/// Those of our own environment that a run read, going by the entries that it made.
pub fn used<'a>(given: &'a Cache, after: &'a Cache) -> impl Iterator<Item = (String, String)> + 'a {
    let is_made = |entry: &str| given.get(entry).is_none() && after.get(entry).is_some();
    VARIABLES.into_iter().filter(move |(_, entry)| is_made(entry)).filter_map(|(variable, _)| {
        Some((variable.to_owned(), std::env::var(variable).ok().filter(|text| !text.is_empty())?))
    })
}
