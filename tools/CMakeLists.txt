include("${PROJECT_SOURCE_DIR}/cmake/EmbedPython.cmake")
set(python_files "${CMAKE_CURRENT_BINARY_DIR}/python_files.cpp")
contractlab_embed_python("${CMAKE_CURRENT_SOURCE_DIR}/python" "${python_files}")

contractlab_layer(tools EXCLUDE "^(cli/main.cpp$|python/)" PUBLIC_HEADERS command_line.hpp service.hpp)
target_sources(contractlab_tools PRIVATE "${python_files}")

target_include_directories(contractlab_tools SYSTEM PRIVATE ${CONTRACTLAB_CLI11_DIR})
target_link_libraries(contractlab_tools PUBLIC contractlab_results PRIVATE Boost::headers fmt::fmt)

# The top layer brings the others with it, so it is the one name that users link to.
set_target_properties(contractlab_tools PROPERTIES EXPORT_NAME contractlab)
add_library(contractlab::contractlab ALIAS contractlab_tools)

add_executable(contractlab cli/main.cpp)
contractlab_set_options(contractlab)
target_link_libraries(contractlab PRIVATE contractlab::contractlab)
set_target_properties(contractlab PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS contractlab)
