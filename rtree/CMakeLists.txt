target_sources(varve PRIVATE
  component/entry_cursor.cpp
  component/leaf.cpp
  component/leaf_builder.cpp
  component/rtree_check.cpp
  component/rtree_component.cpp
  component/rtree_memory.cpp
  component/rtree_writer.cpp
  component/segment_list.cpp
  curve_index/curve_index.cpp
  curve_index/curve_near_search.cpp
  entry/comparator.cpp
  entry/curves.cpp
  entry/entry.cpp
  merge/merge_output.cpp
  merge/merged_entries.cpp
  rtree.cpp
  search/estimate.cpp
  search/index_view.cpp
  search/node_kernels.cpp
  search/spot_search.cpp
  search/tree_near_search.cpp
  search/window_search.cpp
  search/window_walk.cpp
)
target_include_directories(varve SYSTEM PRIVATE ${VARVE_HWY_INCLUDE_DIR})
# It includes itself.
set_source_files_properties(search/node_kernels.cpp TARGET_DIRECTORY varve
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# At -O3, GCC 15 crashes on a loop of search/window_walk.cpp once it has made two of it.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 15)
  target_compile_options(varve PRIVATE -fno-unswitch-loops)
endif()
