"""The exceptions, one for each of the library's error codes."""

import re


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
    """A call after `close`."""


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

_FLAG = re.compile(
    r"(?<![^\s(])--(all-nodes|crs|encoding|format|id-property|keep-incomplete|layer|new-ids|planar"
    r"|separator|skip-invalid|updatable|wkt-column|x-column|y-column)(?![\w-])"
)


def with_keywords(message: str) -> str:
    """The library's advice names flags of the command line, which are keywords here."""
    return _FLAG.sub(lambda flag: f"`{flag[1].replace('-', '_')}`", message)


def from_code(code: int, message: str) -> Error:
    """The extension calls this for each `varve::Error`."""
    kind = CLASSES[code] if code < len(CLASSES) else Error
    return kind(with_keywords(message))
