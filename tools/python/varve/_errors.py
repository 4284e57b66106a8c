"""The exceptions, one for each of the library's error codes."""


class Error(Exception):
    """The base of all that varve raises. The message names the place and the cause."""


class InvalidArgumentError(Error, ValueError):
    """An option, id, geometry, property or query makes no sense."""


class InvalidInputError(Error, ValueError):
    """A file given to `ingest` or `apply` is malformed."""


class NotFoundError(Error, FileNotFoundError):
    """There is no such file or index, or the folder is not a store."""


class AlreadyExistsError(Error, FileExistsError):
    """`create` met a store or other files, or an index has that name."""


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
    """Something is past one of the documented limits."""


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
