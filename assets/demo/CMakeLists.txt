cmake_minimum_required(VERSION 3.20)
project(tinydb VERSION 2.1 LANGUAGES C)

include(cmake/Cmtui.cmake)
include(options.cmake)
include(policies.cmake)

enable_testing()
include_directories(src)

# Each plugin is a subdirectory of plugins/. The generator expression keeps generators with several
# configurations from adding a folder of their own.
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/modules>")
set(CMAKE_SHARED_MODULE_PREFIX "")
cmtui_add_plugins(plugins)

add_executable(tinydb src/main.c src/load.c)
target_link_libraries(tinydb PRIVATE ${CMAKE_DL_LIBS})
target_compile_definitions(tinydb PRIVATE MODULE_DIR="${PROJECT_BINARY_DIR}/modules"
                                          MODULE_SUFFIX="${CMAKE_SHARED_MODULE_SUFFIX}")
cmtui_link_plugins(tinydb)

cmtui_policy(GET TDB0001 names)
cmtui_policy(GET strict_dates dates)
target_compile_definitions(tinydb PRIVATE NAMES_POLICY="${names}" DATES_POLICY="${dates}")

# Reading an option resolves it.
if(WARNINGS_AS_ERRORS AND NOT MSVC)
  target_compile_options(tinydb PRIVATE -Wall -Wextra -Werror)
endif()
