# The .deb files. MPI has one of its own, so that the program does not depend on it.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "stabcheck maintainers" CACHE STRING "The maintainer of the .deb")
set(CPACK_PACKAGE_VENDOR stabcheck)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

# Only those who link to stabcheck::checker need the headers of the libraries.
file(STRINGS cmake/packages.txt library_rows REGEX "^build +lib[^ ]+-dev ")
list(TRANSFORM library_rows REPLACE "^build +([^ ]+).*" "\\1")
list(JOIN library_rows ", " library_packages)

set(CPACK_DEBIAN_MAIN_PACKAGE_NAME stabcheck)
# Z3 is loaded only for a proof, so dpkg-shlibdeps does not see it.
set(CPACK_DEBIAN_MAIN_PACKAGE_RECOMMENDS libz3-4)
set(CPACK_DEBIAN_MAIN_PACKAGE_SUGGESTS "stabcheck-mpi, ${library_packages}")
set(CPACK_DEBIAN_MAIN_DESCRIPTION
    "Proves or refutes stabilization, invariants and progress on given networks or on all.
This package has the program, its protocols, and the library for CMake.")

set(CPACK_DEBIAN_MPI_PACKAGE_NAME stabcheck-mpi)
set(CPACK_DEBIAN_MPI_PACKAGE_DEPENDS "stabcheck (= ${PROJECT_VERSION}), mpi-default-bin")
set(CPACK_DEBIAN_MPI_DESCRIPTION "This package lets stabcheck share a sweep among MPI ranks.")

include(CPack)
