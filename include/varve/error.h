#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace varve {

/// Why a call failed. Later releases may add codes.
enum class ErrorCode {
  invalid_argument,  ///< An invalid option, id, geometry, property text or query.
  invalid_input,     ///< A file given to `ingest` is malformed.
  not_found,         ///< No such file, store, or feature for `geometry_of`.
  already_exists,    ///< The folder holds a store or other files, or an index name is taken.
  locked,            ///< Another writer has the store open.
  read_only,         ///< A write to a store opened with `open_read_only`.
  closed,            ///< A call after `close`, or on a writer inherited through `fork`.
  corrupt,           ///< A file of the store is damaged or missing.
  newer_format,      ///< The store was written by a later release.
  io,                ///< The operating system refused: a full disk, a permission, a bad device.
  limit_exceeded,    ///< Past one of the documented limits.
  cancelled,         ///< The caller asked to stop, or the reader of an output pipe has gone.
  internal,          ///< varve, or a library that it uses, has failed on valid arguments.
};

/// The exception that every failure throws, except that `std::bad_alloc` on the calling thread
/// passes through. `what()` names the place and the cause. Errors and warnings refer to an option
/// by its member's name, in backquotes.
class Error : public std::runtime_error {
 public:
  Error(ErrorCode code, const std::string& message) : std::runtime_error(message), code_(code) {}

  ErrorCode code() const noexcept { return code_; }

 private:
  ErrorCode code_;
};

/// Receives warnings about input that was accepted, but perhaps not as its author meant it.
using WarningHandler = std::function<void(std::string_view message)>;

namespace detail {
// Friend types through which the library reaches private members of the public classes.
struct Access;
struct EngineAccess;
}  // namespace detail

}  // namespace varve
