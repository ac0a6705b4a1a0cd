set(source_package "${PROJECT_SOURCE_DIR}/tools/python/contractlab")
set(built_package "${PROJECT_BINARY_DIR}/python/contractlab")

file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.cpp)
pybind11_add_module(contractlab_python MODULE NO_EXTRAS ${sources})
contractlab_set_options(contractlab_python)
contractlab_compile_by_folder(contractlab_python)
target_link_libraries(contractlab_python
  PRIVATE contractlab::contractlab Boost::headers fmt::fmt TBB::tbb)
target_link_options(contractlab_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(contractlab_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY "${built_package}" INSTALL_RPATH_USE_LINK_PATH ON)

# Links make the package whole in the build tree, and keep it up with edits.
file(GLOB contents CONFIGURE_DEPENDS "${source_package}/*")
list(FILTER contents EXCLUDE REGEX "/__pycache__$")
file(MAKE_DIRECTORY "${built_package}")
foreach(path IN LISTS contents)
  cmake_path(GET path FILENAME name)
  file(CREATE_LINK "${path}" "${built_package}/${name}" SYMBOLIC)
endforeach()

install(TARGETS contractlab_python LIBRARY DESTINATION "${CONTRACTLAB_PYTHON_DIR}/contractlab")

# pip installs this component alone, and brings the package's own folder itself.
set(for_pip DESTINATION contractlab COMPONENT python EXCLUDE_FROM_ALL)
install(TARGETS contractlab_python LIBRARY ${for_pip})
install(DIRECTORY ${contractlab_suite} ${for_pip})
