# Nothing here knows of mpidl. To check the program as it is built:
#
#   cmake -B build -DCMAKE_C_COMPILER_LAUNCHER=mpidl-cc -DCMAKE_C_LINKER_LAUNCHER=mpidl-cc
#   cmake --build build
#
# To analyse it with the full budgets: mpidl-instrument -p build
cmake_minimum_required(VERSION 3.13)
project(pi C)

set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
find_package(MPI REQUIRED)

add_library(sum sum.c)
target_link_libraries(sum PUBLIC MPI::MPI_C)

add_executable(pi pi.c)
target_compile_definitions(pi PRIVATE INTERVALS=100000)
target_link_libraries(pi sum)
