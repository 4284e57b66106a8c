add_library(varve_experiments STATIC)
varve_configure_target(varve_experiments)
target_sources(varve_experiments PRIVATE
  advice/advice.cpp
  advice/compare_figures.cpp
  advice/compare_report.cpp
  advice/comparison.cpp
  advice/cost_model.cpp
  advice/ranking.cpp
  advice/size_notes.cpp
  churn/churn_experiment.cpp
  churn/churn_report.cpp
  keys/key_client.cpp
  keys/key_experiment.cpp
  keys/key_report.cpp
  trials/buffer_size.cpp
  trials/duration_notice.cpp
  trials/inspection.cpp
  trials/latencies.cpp
  trials/metered_store.cpp
  trials/repeatable_store.cpp
  trials/small_files.cpp
  trials/temporary_folder.cpp
  trials/trials.cpp
  trials/trials_report.cpp
  trials/verdict.cpp
  two_phase/two_phase_experiment.cpp
  two_phase/two_phase_report.cpp
  windows/file_records.cpp
  windows/interleaved_trials.cpp
  windows/query_file.cpp
  windows/window_experiment.cpp
)
target_link_libraries(varve_experiments PUBLIC varve_report PRIVATE fmt::fmt)
target_link_libraries(varve_experiments PRIVATE Iconv::Iconv)  # For input/text_input.h.
