target_sources(varve PRIVATE
  cut_tree.cpp
  rstar_grove.cpp
  size.cpp
  str.cpp
)
target_link_libraries(varve PRIVATE TBB::tbb)
