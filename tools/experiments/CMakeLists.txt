add_library(varve_experiments STATIC)
varve_configure_target(varve_experiments)
target_sources(varve_experiments PRIVATE
  buffer_size.cpp
  churn_experiment.cpp
  churn_report.cpp
  file_records.cpp
  inspection.cpp
  key_client.cpp
  key_experiment.cpp
  key_report.cpp
  latencies.cpp
  metered_store.cpp
  temporary_folder.cpp
  trials.cpp
  trials_report.cpp
  two_phase_experiment.cpp
  two_phase_report.cpp
  verdict.cpp
  window_experiment.cpp
  window_figures.cpp
  window_report.cpp
)
target_link_libraries(varve_experiments PUBLIC varve_report PRIVATE fmt::fmt)
