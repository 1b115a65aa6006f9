# What earlier releases stored, and a program written against the library of each: see README.md.
foreach(release IN ITEMS 0.1.0 1f3b435)
  add_executable(release_client_${release} ${release}/client.cpp)
  target_link_libraries(release_client_${release} PRIVATE stabcheck::checker)
  target_compile_options(release_client_${release} PRIVATE -O0)

  add_test(NAME release_${release} COMMAND Python3::Interpreter -B
           ${CMAKE_CURRENT_SOURCE_DIR}/test_release.py ${release} $<TARGET_FILE:stabcheck>
           $<TARGET_FILE:release_client_${release}>)
endforeach()
