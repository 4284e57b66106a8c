add_executable(varve_cli)
set_target_properties(varve_cli PROPERTIES OUTPUT_NAME varve)
varve_configure_target(varve_cli)
target_sources(varve_cli PRIVATE
  apply_command.cpp
  bench_command.cpp
  command_line.cpp
  compact_command.cpp
  compare_command.cpp
  completion.cpp
  configurations.cpp
  configure_command.cpp
  create_command.cpp
  delete_command.cpp
  experiment_run.cpp
  flag_names.cpp
  get_command.cpp
  help.cpp
  index_commands.cpp
  ingest_command.cpp
  interruption.cpp
  loading.cpp
  main.cpp
  manual.cpp
  output.cpp
  progress_bar.cpp
  query_command.cpp
  query_flags.cpp
  reading_options.cpp
  repair_commands.cpp
  simulate_command.cpp
  stats_command.cpp
  store_options.cpp
  text_output.cpp
  upgrade_command.cpp
  values.cpp
)
target_link_libraries(varve_cli PRIVATE varve::datasets varve_experiments CLI11::CLI11 fmt::fmt)
varve_embed(varve_cli completion.bash manual.1)

if(BUILD_SHARED_LIBS)
  file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(varve_cli PROPERTIES INSTALL_RPATH $ORIGIN/${bin_to_lib})
endif()
install(TARGETS varve_cli)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC)

# The program prints both, so it must run where it is built.
include(CMakeDependentOption)
cmake_dependent_option(VARVE_BUILD_MANUAL "Make the manual page and the bash completion" ON
  "NOT CMAKE_CROSSCOMPILING;NOT varve_is_instrumented" OFF)
if(VARVE_BUILD_MANUAL)
  # With the program, and not as a target of their own, so that whoever has it can install it.
  add_custom_command(TARGET varve_cli POST_BUILD
    COMMAND varve_cli --manual > varve.1
    COMMAND varve_cli --bash-completion > varve.bash
    BYPRODUCTS varve.1 varve.bash)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/varve.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/varve.bash RENAME varve
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()
