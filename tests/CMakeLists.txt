if(CONTRACTLAB_FUZZERS)
  foreach(folder IN ITEMS models/samples engine/study)
    cmake_path(GET folder FILENAME reader)
    add_executable(fuzz_${reader} ${folder}/fuzz_${reader}.cpp)
    contractlab_set_options(fuzz_${reader})
    target_link_libraries(fuzz_${reader} PRIVATE contractlab::contractlab)
    target_link_options(fuzz_${reader} PRIVATE -fsanitize=fuzzer)
    # Keeps the target alive. A real search takes minutes; see docs/reference/developing.md.
    add_test(NAME fuzz_${reader} COMMAND fuzz_${reader} -seed=1 -runs=2000)
  endforeach()
endif()
if(NOT CONTRACTLAB_TESTS)
  return()
endif()

find_package(GTest CONFIG REQUIRED)
find_package(rapidcheck CONFIG REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE units CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}"
  *_test.cpp support/*.cpp)
if(CONTRACTLAB_SANITIZE_THREADS)
  list(FILTER units INCLUDE REGEX "^support/|threads_test\\.cpp$")
endif()
add_executable(contractlab_tests ${units})
target_include_directories(contractlab_tests PRIVATE .)
contractlab_set_options(contractlab_tests)
contractlab_precompile(contractlab_tests <gmock/gmock.h>)
contractlab_compile_by_folder(contractlab_tests)
target_compile_options(contractlab_tests PRIVATE -O1)  # they take longer to build than to run
target_link_libraries(contractlab_tests
  PRIVATE contractlab::contractlab Boost::headers fmt::fmt GTest::gmock rapidcheck)
gtest_discover_tests(contractlab_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)

if(CONTRACTLAB_SANITIZE_THREADS)
  add_test(NAME planted_race
    COMMAND contractlab_tests --gtest_also_run_disabled_tests --gtest_filter=*PlantedRace)
  set_tests_properties(planted_race PROPERTIES PASS_REGULAR_EXPRESSION "data race.*RacyPolicy")
  return()
endif()

# Loaded into the program by the tests of failing disks, and so built without sanitizers.
add_library(faulty_disk MODULE results/journal/faulty_disk.cpp)
target_compile_features(faulty_disk PRIVATE cxx_std_20)
set_target_properties(faulty_disk PROPERTIES LIBRARY_OUTPUT_DIRECTORY $<TARGET_FILE_DIR:contractlab>)
add_dependencies(contractlab_tests faulty_disk)

# The tests build these elsewhere. This target only tells clang-tidy and editors how to read them.
add_library(contractlab_outsiders OBJECT EXCLUDE_FROM_ALL
  consumer/consumer.cpp models/samples/fuzz_samples.cpp engine/study/fuzz_study.cpp
  tools/released_names.cpp ../examples/own-batches/two_stage.cpp ../examples/own-policy/greedy.cpp)
contractlab_set_options(contractlab_outsiders)
target_link_libraries(contractlab_outsiders PRIVATE contractlab::contractlab)

# These drive the program and the Python package as a user would.
file(GLOB_RECURSE suites CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" test_*.py)
if(NOT CONTRACTLAB_PYTHON)
  list(FILTER suites EXCLUDE REGEX "^tools/python/binding/")
endif()
foreach(suite IN LISTS suites)
  cmake_path(GET suite STEM name)
  add_test(NAME ${name} COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider
    "${CMAKE_CURRENT_SOURCE_DIR}/${suite}")
  set_tests_properties(${name} PROPERTIES COST 10 ENVIRONMENT
    "CONTRACTLAB=$<TARGET_FILE:contractlab>;CONTRACTLAB_SANITIZED=$<BOOL:${CONTRACTLAB_SANITIZE}>")
  set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT
    "LSAN_OPTIONS=print_suppressions=0:suppressions=${CMAKE_CURRENT_SOURCE_DIR}/leak_suppressions.txt")
  set_property(TEST ${name} PROPERTY LABELS program)
  if(suite MATCHES "^tools/python/")
    set_property(TEST ${name} PROPERTY LABELS python)  # the sanitizers have little to see in these
  endif()
endforeach()
set_tests_properties(test_packaging PROPERTIES COST 100 LABELS packaging)
set_tests_properties(test_consumer test_wheel PROPERTIES LABELS rebuilds)  # all of the library
