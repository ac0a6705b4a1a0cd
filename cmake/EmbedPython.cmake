# Writes the source that defines python_files(), and has CMake run again when a module changes.
function(contractlab_embed_python folder output)
  file(GLOB_RECURSE modules CONFIGURE_DEPENDS
    "${folder}/contractlab/*.py" "${folder}/contractlab/*.txt")
  list(APPEND modules "${folder}/with-python")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${modules})
  set(entries "")
  foreach(module IN LISTS modules)
    cmake_path(RELATIVE_PATH module BASE_DIRECTORY "${folder}" OUTPUT_VARIABLE name)
    file(READ "${module}" text)
    string(APPEND entries "{\"${name}\", R\"python(${text})python\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT "${output}" @ONLY CONTENT [[
#include "contractlab/tools/cli/drawing.hpp"

std::vector<contractlab::detail::PythonFile> contractlab::detail::python_files() {
  return {@entries@};
}
]])
endfunction()
