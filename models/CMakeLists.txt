contractlab_layer(models PUBLIC_HEADERS
    buyer.hpp distribution.hpp error.hpp limits.hpp market.hpp parameters.hpp random.hpp
    registry.hpp rules.hpp)

target_include_directories(contractlab_models SYSTEM PRIVATE
  ${CONTRACTLAB_RANDOM123_DIR} ${CONTRACTLAB_XXHASH_DIR})
target_link_libraries(contractlab_models
  PRIVATE
    Boost::headers fmt::fmt muparser::muparser Threads::Threads ZLIB::ZLIB
    ${CONTRACTLAB_CSV_LIBRARY} ${CONTRACTLAB_MAGIC_LIBRARY})

# glibc has iconv, but GNU libiconv's header hides it wherever that is installed, as in conda.
# FindIconv misses this when another library's include path brings the header in.
find_library(CONTRACTLAB_ICONV_LIBRARY iconv)
if(CONTRACTLAB_ICONV_LIBRARY)
  target_link_libraries(contractlab_models PRIVATE ${CONTRACTLAB_ICONV_LIBRARY})
endif()
