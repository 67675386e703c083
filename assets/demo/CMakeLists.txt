cmake_minimum_required(VERSION 3.20)
project(tinydb VERSION 2.1 LANGUAGES C)

include(cmake/Cmtui.cmake)
include(options.cmake)
include(policies.cmake)

enable_testing()
include_directories(src)

# Each plugin is a subdirectory of plugins/. The generator expression keeps generators with several
# configurations from adding a folder of their own.
set(MODULES "${PROJECT_BINARY_DIR}/modules")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "$<1:${MODULES}>")
set(CMAKE_SHARED_MODULE_PREFIX "")

# A parent may add this project more than once. A further program is named for its directory.
set(PROGRAM ${PROJECT_NAME})
if(TARGET ${PROGRAM})
  get_filename_component(PROGRAM "${PROJECT_BINARY_DIR}" NAME)
  string(PREPEND PROGRAM "${PROJECT_NAME}_")
endif()

cmtui_add_plugins(plugins)

add_executable(${PROGRAM} src/main.c src/load.c)
target_link_libraries(${PROGRAM} PRIVATE ${CMAKE_DL_LIBS})
cmtui_link_plugins(${PROGRAM})
target_compile_definitions(${PROGRAM} PRIVATE MODULE_SUFFIX="${CMAKE_SHARED_MODULE_SUFFIX}")

# The program finds its modules by its run-time path, wherever it is installed. Windows has none,
# and looks beside the program.
set(MODULE_HOME lib/${PROGRAM})
set(HERE "$ORIGIN")
if(APPLE)
  set(HERE @loader_path)
elseif(WIN32)
  set(MODULE_HOME bin)
  target_compile_definitions(${PROGRAM} PRIVATE MODULE_DIR="${MODULES}")
endif()
set_target_properties(${PROGRAM} PROPERTIES BUILD_RPATH "${MODULES}"
                                            INSTALL_RPATH "${HERE}/../${MODULE_HOME}")
install(TARGETS ${PROGRAM} DESTINATION bin)
foreach(plugin IN LISTS ADDED_PLUGINS)
  get_target_property(kind ${CMTUI_PLUGIN_TARGET_${plugin}} TYPE)
  if(kind STREQUAL "MODULE_LIBRARY")
    install(TARGETS ${CMTUI_PLUGIN_TARGET_${plugin}} DESTINATION ${MODULE_HOME})
  endif()
endforeach()

cmtui_policy(GET TDB0001 names)
cmtui_policy(GET strict_dates dates)
target_compile_definitions(${PROGRAM} PRIVATE NAMES_POLICY="${names}" DATES_POLICY="${dates}")

# Reading an option resolves it.
if(WARNINGS_AS_ERRORS AND NOT MSVC)
  target_compile_options(${PROGRAM} PRIVATE -Wall -Wextra -Werror)
endif()
