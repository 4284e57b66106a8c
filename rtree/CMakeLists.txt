target_sources(varve PRIVATE
  comparator.cpp
  curve_index.cpp
  curve_near_search.cpp
  curves.cpp
  entry.cpp
  entry_cursor.cpp
  forest.cpp
  merge_output.cpp
  merged_entries.cpp
  node_tests.cpp
  packed_tree.cpp
  rtree.cpp
  rtree_check.cpp
  rtree_component.cpp
  rtree_memory.cpp
  rtree_writer.cpp
  tree_near_search.cpp
  window_search.cpp
  window_walk.cpp
)
target_include_directories(varve SYSTEM PRIVATE ${VARVE_HWY_INCLUDE_DIR})
# It includes itself.
set_source_files_properties(node_tests.cpp TARGET_DIRECTORY varve
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
