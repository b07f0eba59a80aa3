# The header-only targets. They force no optimisation flag on their users.

find_package(xtensor REQUIRED)
find_package(xsimd REQUIRED)
find_package(OpenMP COMPONENTS CXX)
find_package(HDF5 QUIET COMPONENTS C)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
find_package(Eigen3 QUIET NO_MODULE)

function(hexaspire_add_library name)
  add_library(hexaspire_${name} INTERFACE)
  add_library(hexaspire::${name} ALIAS hexaspire_${name})
  set_target_properties(hexaspire_${name} PROPERTIES EXPORT_NAME ${name})
  target_link_libraries(hexaspire_${name} INTERFACE ${ARGN})
endfunction()

hexaspire_add_library(hexaspire xtensor xsimd $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_CXX>)
target_compile_features(hexaspire_hexaspire INTERFACE cxx_std_20)
target_include_directories(hexaspire_hexaspire INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)

hexaspire_add_library(relativity hexaspire::hexaspire)
target_include_directories(hexaspire_relativity INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/examples/relativity/include>)

if(HDF5_FOUND)
  hexaspire_add_library(hdf5 hexaspire::hexaspire HDF5::HDF5)
endif()
if(MPI_FOUND)
  hexaspire_add_library(mpi hexaspire::hexaspire MPI::MPI_CXX)
  target_compile_definitions(hexaspire_mpi INTERFACE HEXASPIRE_WITH_MPI)
endif()
