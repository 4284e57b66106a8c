add_library(varve_experiments STATIC)
varve_configure_target(varve_experiments)
target_sources(varve_experiments PRIVATE
  buffer_size.cpp
  file_records.cpp
  inspection.cpp
  key_experiment.cpp
  key_report.cpp
  latencies.cpp
  temporary_folder.cpp
  trials.cpp
  trials_report.cpp
  unsynced_store.cpp
  verdict.cpp
  window_experiment.cpp
  window_figures.cpp
  window_report.cpp
)
target_link_libraries(varve_experiments PUBLIC varve_report PRIVATE fmt::fmt)
