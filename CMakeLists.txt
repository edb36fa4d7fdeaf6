cmake_minimum_required(VERSION 3.20)
project(esrsim VERSION 1.2.0 LANGUAGES C CXX
        DESCRIPTION "Simulator of resilient conjugate-gradient solvers on modelled clusters")

option(ESRSIM_WERROR "Treat warnings as errors" OFF)
option(ESRSIM_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(ESRSIM_RACES "Build with ThreadSanitizer" OFF)
option(ESRSIM_FUZZ "Build the libFuzzer targets (needs clang)" OFF)
option(BUILD_TESTING "Build the tests" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_FLAGS_RELEASE "-O2") # assertions stay on
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
include(GNUInstallDirs)

# Fused multiply-adds would make the bits depend on the processor.
add_compile_options(-ffp-contract=off "-ffile-prefix-map=${PROJECT_SOURCE_DIR}/=" -Wall -Wextra -Wpedantic -Wshadow
                    -Wconversion -Wformat=2 -Wvla -Wcast-qual
                    "$<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes;-Wmissing-prototypes;-Wwrite-strings>")
if(ESRSIM_WERROR)
  add_compile_options(-Werror)
endif()
if(ESRSIM_SANITIZE OR ESRSIM_FUZZ)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -O1 -g1
                      $<$<BOOL:${ESRSIM_FUZZ}>:-fsanitize=fuzzer-no-link>)
  add_link_options(-fsanitize=address,undefined)
endif()
if(ESRSIM_RACES) # fibers move between threads, so it cannot keep their call stacks
  add_compile_options(-fsanitize=thread --param=tsan-instrument-func-entry-exit=0 -O1 -g1)
  add_link_options(-fsanitize=thread)
endif()

add_subdirectory(algo)
add_subdirectory(sim)
include(packaging/install.cmake)
if(BUILD_TESTING AND TARGET esrsim)
  enable_testing()
  add_subdirectory(tests)
endif()
