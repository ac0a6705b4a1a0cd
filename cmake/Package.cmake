# What is installed beside the layers and the program, and the Debian package.

include(CMakePackageConfigHelpers)
set(config_dir "${CMAKE_INSTALL_LIBDIR}/cmake/contractlab")
configure_package_config_file(cmake/contractlabConfig.cmake.in contractlabConfig.cmake
  INSTALL_DESTINATION "${config_dir}")
write_basic_package_version_file(contractlabConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT contractlab
  NAMESPACE contractlab:: FILE contractlabTargets.cmake DESTINATION "${config_dir}")
install(FILES
  "${PROJECT_BINARY_DIR}/contractlabConfig.cmake"
  "${PROJECT_BINARY_DIR}/contractlabConfigVersion.cmake"
  cmake/Dependencies.cmake
  DESTINATION "${config_dir}")

install(DIRECTORY tools/python/contractlab DESTINATION "${CONTRACTLAB_PYTHON_DIR}"
  PATTERN __pycache__ EXCLUDE)
install(DIRECTORY ${contractlab_suite} DESTINATION "${CONTRACTLAB_PYTHON_DIR}/contractlab")
install(DIRECTORY docs examples TYPE DOC)
install(FILES README.md TYPE DOC)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "contractlab maintainers")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Simulates sellers who learn which menu of contracts earns most, and reports their regret.")
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3, python3-h5py, python3-matplotlib, python3-numpy")
  if(CONTRACTLAB_PYTHON)
    string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", python3-pandas, python3-tqdm")
  endif()
  # Needed only to link a program of one's own to the libraries.
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libboost-dev, libcsv-dev, libfmt-dev, libhdf5-dev, \
libhwy-dev, libmagic-dev, libmuparser-dev, libtbb-dev, libtomlplusplus-dev, libzstd-dev, zlib1g-dev")
  if(CONTRACTLAB_HAS_MPI)
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS openmpi-bin)
    string(APPEND CPACK_DEBIAN_PACKAGE_SUGGESTS ", libopenmpi-dev")
  endif()
  include(CPack)
endif()
