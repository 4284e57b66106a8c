add_library(varve_fuzz_targets STATIC store_targets.cpp targets.cpp text_targets.cpp)
varve_configure_target(varve_fuzz_targets)
target_link_libraries(varve_fuzz_targets PUBLIC varve::datasets varve_test_support)

# Every build compiles it, for the warnings and the linter.
add_library(varve_fuzz_entry OBJECT entry.cpp)
varve_configure_target(varve_fuzz_entry)

if(VARVE_BUILD_FUZZER)
  add_executable(varve_fuzzer)
  target_link_libraries(varve_fuzzer PRIVATE varve_fuzz_entry varve_fuzz_targets)
  target_link_options(varve_fuzzer PRIVATE -fsanitize=fuzzer)
endif()
