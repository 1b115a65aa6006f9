add_test(NAME export COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/test_export.py)
add_test(NAME export_random COMMAND Python3::Interpreter
         ${CMAKE_CURRENT_SOURCE_DIR}/random_cases.py $<TARGET_FILE:differential> 1 20)
add_test(NAME export_prism COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/test_prism.py)
set_tests_properties(export export_random export_prism PROPERTIES
  ENVIRONMENT STABCHECK=$<TARGET_FILE:stabcheck> SKIP_RETURN_CODE 77)
