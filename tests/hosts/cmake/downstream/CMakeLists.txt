# A program made of nothing but the static library that the host above has installed.
cmake_minimum_required(VERSION 3.19)
project(downstream C Fortran)

find_package(coag REQUIRED)
include(${HOST_PREFIX}/lib/cmake/host.cmake)
file(WRITE ${CMAKE_BINARY_DIR}/empty.f90 "")
foreach(name fortran fortran_static)
  add_executable(${name} ${CMAKE_BINARY_DIR}/empty.f90)
  target_link_libraries(${name} host::loop_${name})
endforeach()
