add_library(varve_report STATIC)
varve_configure_target(varve_report)
target_sources(varve_report PRIVATE
  box_map.cpp
  data_formats.cpp
  frontier_chart.cpp
  latency_chart.cpp
  page.cpp
  quantities.cpp
  svg.cpp
  table.cpp
  text.cpp
  time_chart.cpp
)
varve_embed(varve_report report.css report.js)
target_link_libraries(varve_report PUBLIC varve::datasets PRIVATE fmt::fmt)
