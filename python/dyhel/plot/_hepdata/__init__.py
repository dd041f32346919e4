"""HEPData's tables as they are downloaded.

    yaml_file, csv_file -> table -> bins, columns -> reading -> a measurement

`names` knows what the words in a table mean. Where they leave a choice, the user is asked.
"""

from .choices import Choices
from .csv_file import is_hepdata_csv, read_hepdata_csv
from .reading import Reading
from .table import Table
from .yaml_file import is_yaml, read_yaml

__all__ = ["Choices", "Reading", "Table", "table_in"]


def table_in(lines: list[str]) -> Table | None:
    """None if these are the lines of neither download."""
    text = "\n".join("" if line.startswith("```") else line for line in lines)
    if is_yaml(text):
        return read_yaml(text)
    return read_hepdata_csv(lines) if is_hepdata_csv(lines) else None
