# Each example is also a test: it fails unless it converges to its exact solution.

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  hexaspire_configure_program(${name})
  target_link_libraries(${name} PRIVATE hexaspire::relativity)
  add_test(NAME example_${name} COMMAND ${name})
endforeach()
