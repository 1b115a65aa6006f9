file(GLOB sources CONFIGURE_DEPENDS *.cpp)
stabcheck_units(units ${sources})
add_executable(proof_trials ${units})
target_include_directories(proof_trials PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(proof_trials PRIVATE stabcheck_proof)
target_compile_options(proof_trials PRIVATE -O1)

add_test(NAME proof_trials COMMAND proof_trials 0 249)
