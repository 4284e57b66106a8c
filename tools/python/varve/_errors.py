"""The exceptions, one for each of the library's error codes."""


class Error(Exception):
    """The base class of varve's exceptions. The message names the place and the cause."""


class InvalidArgumentError(Error, ValueError):
    """An option, id, geometry, property or query is invalid."""


class InvalidInputError(Error, ValueError):
    """A file given to `ingest` or `apply` is malformed."""


class NotFoundError(Error, FileNotFoundError):
    """There is no such file, store, or feature for `geometry_of`."""


class AlreadyExistsError(Error, FileExistsError):
    """The folder holds a store or other files, or the name of an index or a layer is taken."""


class LockedError(Error):
    """Another writer has the store open."""


class ReadOnlyError(Error):
    """A write to a store that was opened read-only."""


class ClosedError(Error, ValueError):
    """A call after `close`, or on a store that was opened for writing before a `fork`."""


class CorruptError(Error):
    """A file of the store is damaged or missing."""


class NewerFormatError(Error):
    """The store was written by a later release."""


class StorageError(Error, OSError):
    """The operating system refused: a full disk, a permission, a bad device."""


class LimitExceededError(Error, ValueError):
    """An id, a batch, a filter or an input exceeds one of the documented limits."""


# In the order of varve::ErrorCode.
CLASSES = (
    InvalidArgumentError,
    InvalidInputError,
    NotFoundError,
    AlreadyExistsError,
    LockedError,
    ReadOnlyError,
    ClosedError,
    CorruptError,
    NewerFormatError,
    StorageError,
    LimitExceededError,
)


def from_code(code: int, message: str) -> Error:
    """The extension calls this for each `varve::Error`."""
    kind = CLASSES[code] if code < len(CLASSES) else Error
    return kind(message)
