find_package(doctest REQUIRED)
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)

add_library(test_main OBJECT support/main.cpp)
target_link_libraries(test_main PUBLIC doctest::doctest)
target_include_directories(test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(test_main PUBLIC STABCHECK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# From Clang 22 on, doctest names tests by their line, but the files of a unit share line numbers.
target_compile_definitions(test_main PUBLIC $<$<CXX_COMPILER_ID:Clang>:DOCTEST_COUNTER=__COUNTER__>)

# One test program for each folder of unit/, named after it. It links only the layer of that name,
# unless its tests observe that layer through a later one.
set(layer_of_program semantics)
set(layer_of_compile analysis)
set(layer_of_engine analysis)
set(layer_of_logic proof)
file(GLOB suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/unit unit/*)
foreach(suite IN LISTS suites)
  file(GLOB sources CONFIGURE_DEPENDS unit/${suite}/*.cpp)
  stabcheck_units(units ${sources})
  add_executable(test_${suite} ${units})
  set(layer ${suite})
  if(DEFINED layer_of_${suite})
    set(layer ${layer_of_${suite}})
  endif()
  target_link_libraries(test_${suite} PRIVATE test_main stabcheck_${layer} nlohmann_json::nlohmann_json)
  target_compile_options(test_${suite} PRIVATE -O0)
  add_test(NAME ${suite} COMMAND test_${suite})
endforeach()

# Any other folder with a CMakeLists.txt brings its own tests.
file(GLOB folder_lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(folder_list IN LISTS folder_lists)
  cmake_path(GET folder_list PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()

if(TARGET stabcheck AND EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/browser/page_test.py)
  add_test(NAME browser COMMAND Python3::Interpreter
           ${CMAKE_CURRENT_SOURCE_DIR}/browser/page_test.py $<TARGET_FILE:stabcheck>)
  set_tests_properties(browser PROPERTIES SKIP_RETURN_CODE 77)
endif()

# Black-box tests of the program.
file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  string(REPLACE test_ cli_ name ${name})
  add_test(NAME ${name} COMMAND Python3::Interpreter ${script})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT STABCHECK=$<TARGET_FILE:stabcheck> SKIP_RETURN_CODE 77)
endforeach()
