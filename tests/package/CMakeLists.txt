# A project outside the checkout. consumers.sh copies it, with examples/union.c beside it.
cmake_minimum_required(VERSION 3.13)
project(consumer C CXX)
find_package(meshfix 1.0 REQUIRED)

foreach(library meshfix static)
  add_executable(c-${library} union.c)
  add_executable(cpp-${library} consumer.cpp)
  target_link_libraries(c-${library} meshfix::${library})
  target_link_libraries(cpp-${library} meshfix::${library})
endforeach()

if(TARGET meshfix::assets)
  add_executable(cpp-assets consumer.cpp)
  target_compile_definitions(cpp-assets PRIVATE WITH_ASSETS)
  target_link_libraries(cpp-assets meshfix::assets)
endif()
