target_sources(varve PRIVATE
  arena.cpp
  btree/btree.cpp
  btree/btree_component.cpp
  btree/btree_cursor.cpp
  btree/btree_memory.cpp
  btree/btree_writer.cpp
  btree/leaf.cpp
  buffer.cpp
  catalog.cpp
  engine.cpp
  io/checked_file.cpp
  io/coding.cpp
  io/file_header.cpp
  io/folder.cpp
  io/hash.cpp
  io/posix_file_system.cpp
  layout.cpp
  log/log_reader.cpp
  log/log_writer.cpp
  manifest/manifest.cpp
  merge/component_output.cpp
  merge/executor.cpp
  policies/binomial.cpp
  policies/policy_spec.cpp
  policies/registry.cpp
  policies/schedule.cpp
  policies/tree_shape.cpp
  radix_sort.cpp
  recovery.cpp
  transaction.cpp
)
target_include_directories(varve SYSTEM PRIVATE ${VARVE_XXHASH_INCLUDE_DIR})
target_link_libraries(varve PRIVATE fmt::fmt Threads::Threads)
