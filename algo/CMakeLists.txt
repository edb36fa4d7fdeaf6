find_path(SUITESPARSE_INCLUDE_DIR amd.h PATH_SUFFIXES suitesparse REQUIRED)
foreach(name amd ldl klu)
  find_library(SUITESPARSE_${name} ${name} REQUIRED)
endforeach()

# The solvers, without any MPI.
file(GLOB sources CONFIGURE_DEPENDS job/*.c resilience/*.c methods/*.c precond/*.c multigrid/*.c linalg/*.c runtime/*.c)
add_library(esr_core STATIC ${sources})
target_include_directories(esr_core PUBLIC .)
target_include_directories(esr_core SYSTEM PUBLIC "${SUITESPARSE_INCLUDE_DIR}")
target_link_libraries(esr_core PUBLIC ${SUITESPARSE_amd} ${SUITESPARSE_ldl} ${SUITESPARSE_klu} m)
set_target_properties(esr_core PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)

# The same, as a library for real MPI programs.
find_package(MPI COMPONENTS C)
if(MPI_C_FOUND)
  add_library(esr_runtimes STATIC mpi/runtime_ulfm.c mpi/ulfm_calls.c mpi/point_to_point_transport.c mpi/runtime_mpi.c)
  target_compile_definitions(esr_runtimes PRIVATE _POSIX_C_SOURCE=200809L)
  target_link_libraries(esr_runtimes PUBLIC MPI::MPI_C esr_core)
  set_target_properties(esr_runtimes PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
  add_library(esr SHARED mpi/callers_preconditioner.c mpi/input_check.c mpi/layout.c mpi/public_api.c mpi/parse_options.c)
  target_compile_definitions(esr PRIVATE _POSIX_C_SOURCE=200809L)
  target_include_directories(esr PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>"
                                        "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
  target_link_libraries(esr PUBLIC MPI::MPI_C PRIVATE esr_runtimes)
  set_target_properties(esr PROPERTIES C_VISIBILITY_PRESET hidden VERSION ${PROJECT_VERSION} SOVERSION 1
                                       PUBLIC_HEADER "${CMAKE_CURRENT_SOURCE_DIR}/include/esr.h")
else()
  message(WARNING "No MPI was found, so libesr is left out. The simulator does not need it.")
endif()
