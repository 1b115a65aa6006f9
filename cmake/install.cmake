# What `cmake --install` and CPack put where.
include(CMakePackageConfigHelpers)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME main)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/stabcheck)

install(TARGETS stabcheck EXPORT stabcheckProgram)
install(DIRECTORY protocols properties DESTINATION ${CMAKE_INSTALL_DATADIR}/stabcheck)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
if(TARGET stabcheck_mpi)
  install(TARGETS stabcheck_mpi DESTINATION ${CMAKE_INSTALL_LIBDIR}/stabcheck COMPONENT mpi)
endif()

# The program and the library are exported apart: running tests needs none of the libraries' headers.
set_target_properties(stabcheck_checker PROPERTIES EXPORT_NAME checker)
# `./run` builds only the program, and installing may come next. The archive costs no compiling.
add_dependencies(stabcheck stabcheck_checker)
install(TARGETS stabcheck_checker EXPORT stabcheckLibrary)
install(DIRECTORY checker/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/stabcheck
        FILES_MATCHING PATTERN *.hpp PATTERN cli EXCLUDE PATTERN sweep EXCLUDE PATTERN page EXCLUDE
        PATTERN expand EXCLUDE PATTERN logic EXCLUDE
       PATTERN proof EXCLUDE PATTERN simulation EXCLUDE PATTERN explore EXCLUDE PATTERN lsp EXCLUDE)
install(EXPORT stabcheckProgram NAMESPACE stabcheck:: DESTINATION ${package_dir})
install(EXPORT stabcheckLibrary NAMESPACE stabcheck:: DESTINATION ${package_dir})
configure_package_config_file(cmake/stabcheckConfig.cmake.in generated/stabcheckConfig.cmake
                              INSTALL_DESTINATION ${package_dir} PATH_VARS CMAKE_INSTALL_DATADIR
                              NO_CHECK_REQUIRED_COMPONENTS_MACRO)
write_basic_package_version_file(generated/stabcheckConfigVersion.cmake
                                 COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/generated/stabcheckConfig.cmake
              ${PROJECT_BINARY_DIR}/generated/stabcheckConfigVersion.cmake
              cmake/stabcheckAddTest.cmake cmake/plainLibraries.cmake
        DESTINATION ${package_dir})

# The man page and the completions are written from the program's --help as it is installed.
find_package(Python3 3.9 QUIET COMPONENTS Interpreter)
if(Python3_Interpreter_FOUND AND NOT CMAKE_CROSSCOMPILING)
  set(manual ${PROJECT_BINARY_DIR}/generated/manual)
  install(CODE "execute_process(COMMAND [[${Python3_EXECUTABLE}]] -B
    [[${PROJECT_SOURCE_DIR}/cmake/manual/generate.py]] [[$<TARGET_FILE:stabcheck>]]
    [[${PROJECT_SOURCE_DIR}/protocols]] [[${manual}]] COMMAND_ERROR_IS_FATAL ANY)")
  install(FILES ${manual}/stabcheck.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${manual}/stabcheck.bash RENAME stabcheck
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  install(FILES ${manual}/stabcheck.fish
          DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)
  # Debian's zsh looks in one folder under /usr, and in another under any other prefix.
  install(CODE "set(zsh_folder site-functions)
    if(CMAKE_INSTALL_PREFIX MATCHES /usr$ AND EXISTS /etc/debian_version)
      set(zsh_folder vendor-completions)
    endif()")
  install(FILES ${manual}/_stabcheck DESTINATION "${CMAKE_INSTALL_DATADIR}/zsh/\${zsh_folder}")
else()
  install(CODE "message(WARNING
    \"The man page and the completions are left out: they need Python 3.9 and a native build.\")")
endif()

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/debian.cmake)
endif()
