add_executable(varve_cli)
set_target_properties(varve_cli PROPERTIES OUTPUT_NAME varve)
varve_configure_target(varve_cli)
target_sources(varve_cli PRIVATE
  commands/apply_command.cpp
  commands/bench_command.cpp
  commands/compact_command.cpp
  commands/compare_command.cpp
  commands/compare_input.cpp
  commands/configure_command.cpp
  commands/create_command.cpp
  commands/delete_command.cpp
  commands/experiment_run.cpp
  commands/get_command.cpp
  commands/index_commands.cpp
  commands/ingest_command.cpp
  commands/join_command.cpp
  commands/join_input.cpp
  commands/loading.cpp
  commands/query_command.cpp
  commands/repair_commands.cpp
  commands/simulate_command.cpp
  commands/stats_command.cpp
  commands/tags_command.cpp
  commands/upgrade_command.cpp
  commands/writing.cpp
  flags/candidates.cpp
  flags/command_line.cpp
  flags/completion.cpp
  flags/configurations.cpp
  flags/help.cpp
  flags/likely_mistakes.cpp
  flags/manual.cpp
  flags/query_flags.cpp
  flags/reading_options.cpp
  flags/store_options.cpp
  flags/text_output.cpp
  flags/values.cpp
  main.cpp
  terminal/flag_names.cpp
  terminal/interruption.cpp
  terminal/output.cpp
  terminal/progress_bar.cpp
)
target_link_libraries(varve_cli PRIVATE varve::datasets varve_experiments CLI11::CLI11 fmt::fmt)
varve_embed(varve_cli flags/completion.bash flags/manual.1)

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
