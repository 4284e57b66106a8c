add_subdirectory(cli)
if(VARVE_BUILD_BENCHMARK)
  add_subdirectory(peers)
endif()
