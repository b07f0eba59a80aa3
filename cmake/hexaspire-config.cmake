# find_package(hexaspire [COMPONENTS hdf5 mpi fits])

cmake_policy(VERSION 3.21...3.25)

include(CMakeFindDependencyMacro)
find_dependency(xtensor)
find_dependency(xsimd)
include(${CMAKE_CURRENT_LIST_DIR}/hexaspire-targets.cmake)

set(hexaspire_components ${hexaspire_FIND_COMPONENTS})
include(${CMAKE_CURRENT_LIST_DIR}/optional.cmake)
if(OpenMP_CXX_FOUND)
  set_property(TARGET hexaspire::hexaspire APPEND PROPERTY
    INTERFACE_LINK_LIBRARIES OpenMP::OpenMP_CXX)
endif()
if(Eigen3_FOUND)
  set_property(TARGET hexaspire::relativity APPEND PROPERTY INTERFACE_LINK_LIBRARIES Eigen3::Eigen)
endif()

set(hexaspire_hdf5_needs "HDF5 (Debian: libhdf5-dev)")
set(hexaspire_mpi_needs "MPI (Debian: libopenmpi-dev)")
set(hexaspire_fits_needs "Eigen (Debian: libeigen3-dev)")

foreach(component IN LISTS hexaspire_components)
  if(TARGET hexaspire::${component} OR (component STREQUAL "fits" AND Eigen3_FOUND))
    set(hexaspire_${component}_FOUND TRUE)
    continue()
  endif()
  set(hexaspire_${component}_FOUND FALSE)
  if(NOT hexaspire_FIND_REQUIRED_${component})
    continue()
  endif()
  set(hexaspire_FOUND FALSE)
  if(DEFINED hexaspire_${component}_needs)
    string(APPEND hexaspire_NOT_FOUND_MESSAGE
      "The component ${component} needs ${hexaspire_${component}_needs}, which was not found. ")
  else()
    string(APPEND hexaspire_NOT_FOUND_MESSAGE
      "There is no component ${component}; choose from hdf5, mpi and fits. ")
  endif()
endforeach()
