# Our own flags, for every target of this project and for none of its users'.
function(contractlab_set_options target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow
    -ffp-contract=off  # fused multiply-adds would round differently on different SIMD targets
    -fno-math-errno
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>  # g++ 12 misfires on std::string (its bug 105329)
    $<$<BOOL:${CONTRACTLAB_WERROR}>:-Werror>
    $<$<CONFIG:>:-O3>)  # a parent project that names no build type still wants a fast simulator
  if(CONTRACTLAB_SANITIZE)
    set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
    target_compile_options(${target} PRIVATE ${sanitizers} -fno-omit-frame-pointer)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
    target_link_options(${target} PUBLIC ${sanitizers})
  endif()
  if(CONTRACTLAB_SANITIZE_THREADS)
    target_compile_options(${target} PRIVATE -fsanitize=thread)
    target_link_options(${target} PUBLIC -fsanitize=thread)
    target_include_directories(${target} BEFORE PRIVATE "${PROJECT_SOURCE_DIR}/tests/plain_threads")
  endif()
  if(CONTRACTLAB_FUZZERS)
    target_compile_options(${target} PRIVATE -fsanitize=fuzzer-no-link)
  endif()
endfunction()

function(contractlab_precompile target)
  if(CONTRACTLAB_PRECOMPILE)
    target_precompile_headers(${target} PRIVATE
      <algorithm> <chrono> <cmath> <filesystem> <fstream> <functional> <map> <memory> <mutex>
      <optional> <span> <sstream> <string> <vector> <fmt/format.h> ${ARGN})
  endif()
endfunction()

# Most of a source's time goes on parsing the standard library and fmt, and on instantiating the
# same templates as its neighbours. So the sources of a folder are compiled as one, and their
# private names must differ. This hides a missing #include, so CI has a build without it.
function(contractlab_compile_by_folder target)
  set_target_properties(${target} PROPERTIES
    UNITY_BUILD ${CONTRACTLAB_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    string(MAKE_C_IDENTIFIER "in_${folder}" group)
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# contractlab_layer(NAME [EXCLUDE REGEX] PUBLIC_HEADERS ...) makes a library of every source in and
# under the current folder. So a new engine or seller needs no line of CMake.
#
# Includes read "contractlab/NAME/file.hpp" through a link in an include directory of the layer's
# own, so a layer cannot see one that it does not link to. Only the public headers are installed.
function(contractlab_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" EXCLUDE PUBLIC_HEADERS)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.cpp)
  if(arg_EXCLUDE)
    list(FILTER sources EXCLUDE REGEX "${arg_EXCLUDE}")
  endif()
  set(target contractlab_${name})
  set(include_root "${PROJECT_BINARY_DIR}/include/${name}")
  file(MAKE_DIRECTORY "${include_root}/contractlab")
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}" "${include_root}/contractlab/${name}" SYMBOLIC)

  add_library(${target} STATIC ${sources})
  contractlab_set_options(${target})
  contractlab_precompile(${target})
  contractlab_compile_by_folder(${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  target_include_directories(${target} PUBLIC
    $<BUILD_INTERFACE:${include_root}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

  install(TARGETS ${target} EXPORT contractlab)
  install(FILES ${arg_PUBLIC_HEADERS} DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/contractlab/${name}")
endfunction()
