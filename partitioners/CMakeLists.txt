target_sources(varve PRIVATE
  cut_tree.cpp
  key_ranges.cpp
  rstar_grove.cpp
  size.cpp
  str.cpp
)
