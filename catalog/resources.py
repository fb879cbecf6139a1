"""Files that sit beside the package in a checkout, and inside it in a wheel."""

from pathlib import Path, PurePath


def shipped(name: str) -> Path:
    package = Path(__file__).parent
    return package / name if (package / name).exists() else package.parent / name


def example_catalogue() -> Path:
    return shipped("catalog.db.example")


def file_uri(path: PurePath) -> str:
    """As SQLite takes it, with no host. So the server of a Windows network path is the start of the path.

    >>> from pathlib import PureWindowsPath
    >>> file_uri(PureWindowsPath("//server/share/catalog.db")), file_uri(PureWindowsPath("C:/my codes.db"))
    ('file:////server/share/catalog.db', 'file:///C:/my%20codes.db')
    """
    uri = path.as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)
