from transforms.kinds.kind import Kind
from transforms.reading.result import Reading
from transforms.settings import SourceSettings


def read_records(
    content: bytes, source: str, kind: Kind, settings: SourceSettings, timezone: str
) -> Reading:
    """The file's typed records and rejected rows. Raises `Refusal`, and nothing else."""
    raise NotImplementedError
