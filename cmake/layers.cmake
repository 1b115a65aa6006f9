# One static library for each folder of checker/. A layer does not get checker/ as an include path.
# It gets a folder that holds a link to its own sources, and the like for each layer that it uses,
# so an include in the wrong direction is a header that the compiler cannot find.

# Has `target` use the standard headers and fmt as they were compiled once. They would take two
# seconds in each unit. Only GCC accepts them at another level of optimization.
function(stabcheck_common_headers target)
  if(NOT (STABCHECK_UNITS AND PROJECT_IS_TOP_LEVEL AND stabcheck_optimized
          AND CMAKE_CXX_COMPILER_ID STREQUAL GNU))
    return()
  endif()
  if(NOT TARGET stabcheck_headers)
    file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/units/headers.cpp CONTENT "")
    add_library(stabcheck_headers OBJECT ${PROJECT_BINARY_DIR}/units/headers.cpp)
    target_link_libraries(stabcheck_headers PRIVATE fmt::fmt)
    target_precompile_headers(stabcheck_headers PRIVATE
      <algorithm> <array> <atomic> <charconv> <chrono> <cmath> <deque> <filesystem> <functional> <map>
      <memory> <mutex> <numeric> <optional> <set> <span> <string> <unordered_map> <variant> <vector>
      <fmt/format.h>)
  endif()
  target_precompile_headers(${target} REUSE_FROM stabcheck_headers)
  # If the flags differ too much, GCC reads the headers themselves.
  target_compile_options(${target} PRIVATE -Wno-error=invalid-pch)
endfunction()

# stabcheck_layer(NAME [USES layer...] [PUBLIC library...] [PRIVATE library...])
function(stabcheck_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "USES;PUBLIC;PRIVATE")
  set(folder ${PROJECT_SOURCE_DIR}/checker/${name})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/(cli/main|sweep/mpi/[^/]*)\\.cpp$")
  stabcheck_units(units ${sources})
  add_library(stabcheck_${name} STATIC ${units})
  stabcheck_common_headers(stabcheck_${name})

  set(headers ${PROJECT_BINARY_DIR}/layers/${name}/checker)
  file(MAKE_DIRECTORY ${headers})
  file(CREATE_LINK ${folder} ${headers}/${name} SYMBOLIC)
  target_include_directories(stabcheck_${name} PUBLIC ${headers})

  list(TRANSFORM layer_USES PREPEND stabcheck_)
  target_link_libraries(stabcheck_${name} PUBLIC ${layer_USES} ${layer_PUBLIC}
                                          PRIVATE ${layer_PRIVATE})
endfunction()
