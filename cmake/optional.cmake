# Looks for the optional dependencies, and defines the opt-in targets in ${hexaspire_components}.
# The installed package runs this too, so it offers what the user's machine has, whatever the
# machine that installed it had.

find_package(OpenMP QUIET COMPONENTS CXX)
find_package(Eigen3 QUIET NO_MODULE)

if("hdf5" IN_LIST hexaspire_components AND NOT TARGET hexaspire::hdf5)
  enable_language(C)  # FindHDF5 compiles a C program.
  find_package(HDF5 QUIET COMPONENTS C)
  if(HDF5_FOUND)
    add_library(hexaspire::hdf5 INTERFACE IMPORTED ${hexaspire_target_scope})
    target_link_libraries(hexaspire::hdf5 INTERFACE hexaspire::hexaspire HDF5::HDF5)
  endif()
endif()

if("mpi" IN_LIST hexaspire_components AND NOT TARGET hexaspire::mpi)
  if(NOT DEFINED MPI_CXX_SKIP_MPICXX)
    set(MPI_CXX_SKIP_MPICXX ON)
  endif()
  find_package(MPI QUIET COMPONENTS CXX)
  if(MPI_CXX_FOUND)
    add_library(hexaspire::mpi INTERFACE IMPORTED ${hexaspire_target_scope})
    target_link_libraries(hexaspire::mpi INTERFACE hexaspire::hexaspire MPI::MPI_CXX)
    target_compile_definitions(hexaspire::mpi INTERFACE HEXASPIRE_WITH_MPI)
  endif()
endif()
