find_package(PkgConfig REQUIRED)
pkg_check_modules(LIBRARIES REQUIRED IMPORTED_TARGET glib-2.0>=2.74 json-glib-1.0 libarchive libcurl>=7.85 zlib matio
                  yaml-0.1)
pkg_search_module(HDF5 REQUIRED IMPORTED_TARGET hdf5-serial hdf5)
pkg_check_modules(SIMGRID IMPORTED_TARGET simgrid>=3.32)
find_library(BOOST_CONTEXT boost_context REQUIRED)
find_library(METIS metis REQUIRED)
find_file(METIS_HEADER metis.h REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS */*.c */*.cpp)

# Cached solves outlive a change to anything but the arithmetic, and a sweep's points a change to reports or commands.
file(GLOB arithmetic CONFIGURE_DEPENDS ../algo/*/*.[ch] matrix*/*.[ch] partition/*.[ch] problem/*.[ch] skeleton/*.[ch]
     solve/*.[ch] step/*.[ch] failures/interrupted_communication.[ch])
list(FILTER arithmetic EXCLUDE REGEX "/(mpi|include)/[^/]*$")
list(APPEND arithmetic "${SUITESPARSE_INCLUDE_DIR}/SuiteSparse_config.h" "${METIS_HEADER}")
file(GLOB model CONFIGURE_DEPENDS */*.[ch] */*.cpp)
list(FILTER model EXCLUDE REGEX "/(report|commands|sweep|advice|calibration|fit|rates|real_mpi)/[^/]*$")
add_custom_command(
  OUTPUT version.c
  COMMAND "${CMAKE_COMMAND}" "-DVERSION=${PROJECT_VERSION}" "-DSIMGRID=${SIMGRID_VERSION}"
          "-DARITHMETIC=${arithmetic}" "-DMODEL=${model}" -P "${PROJECT_SOURCE_DIR}/cmake/version.cmake"
  DEPENDS ${arithmetic} ${model} "${PROJECT_SOURCE_DIR}/cmake/version.cmake" "${PROJECT_SOURCE_DIR}/CMakeLists.txt"
  VERBATIM)

# SimGrid has MPI functions of its own, so only the simulator links it. esrsim-mpi takes no part that calls it.
list(FILTER sources EXCLUDE REGEX "/(commands/main\\.c|real_mpi/[^/]*)$")
if(NOT SIMGRID_FOUND)
  message(WARNING "No SimGrid was found, so esrsim and the tests are left out. libesr and esrsim-mpi do not need it.")
  list(FILTER sources EXCLUDE REGEX "/smpi/[^/]*$")
endif()
add_library(esrsim_parts STATIC ${sources} version.c)
target_include_directories(esrsim_parts PUBLIC .)
target_include_directories(esrsim_parts SYSTEM PRIVATE ${SIMGRID_INCLUDE_DIRS})
target_compile_definitions(esrsim_parts PUBLIC $<$<COMPILE_LANGUAGE:C>:_GNU_SOURCE>)
target_link_libraries(esrsim_parts PUBLIC esr_core PkgConfig::LIBRARIES PkgConfig::HDF5 ${BOOST_CONTEXT} ${METIS}
                                          ${CMAKE_DL_LIBS})

if(SIMGRID_FOUND)
  add_executable(esrsim commands/main.c)
  target_link_libraries(esrsim PRIVATE esrsim_parts PkgConfig::SIMGRID)
endif()

if(TARGET esr_runtimes)
  file(GLOB real CONFIGURE_DEPENDS real_mpi/*.c)
  add_executable(esrsim-mpi ${real})
  target_link_libraries(esrsim-mpi PRIVATE esrsim_parts esr_runtimes)
endif()
