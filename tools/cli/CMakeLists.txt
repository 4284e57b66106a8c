add_executable(varve_cli)
set_target_properties(varve_cli PROPERTIES OUTPUT_NAME varve)
varve_configure_target(varve_cli)
target_sources(varve_cli PRIVATE
  apply_command.cpp
  bench_command.cpp
  command_line.cpp
  compact_command.cpp
  compare_command.cpp
  configurations.cpp
  configure_command.cpp
  create_command.cpp
  delete_command.cpp
  experiment_run.cpp
  get_command.cpp
  help.cpp
  index_commands.cpp
  ingest_command.cpp
  interruption.cpp
  loading.cpp
  main.cpp
  output.cpp
  progress_bar.cpp
  query_command.cpp
  query_flags.cpp
  reading_options.cpp
  repair_commands.cpp
  simulate_command.cpp
  stats_command.cpp
  store_options.cpp
  values.cpp
)
target_link_libraries(varve_cli PRIVATE varve::datasets varve_experiments CLI11::CLI11 fmt::fmt)
