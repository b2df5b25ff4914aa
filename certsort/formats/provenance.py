"""What a table says beside the question: the commodities' volumes, and how it was read.

Neither is part of the instance. They are in no JSON and no certificate, and equality and pickling ignore them.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from certsort.model.instance import Commodity, Instance

Volumes = Mapping[Commodity, float]


@dataclass(frozen=True, eq=False, repr=False)
class TableInstance(Instance):
    volumes: Volumes | None = None
    account: str | None = None
    example: str | None = None

    def __eq__(self, other: object) -> bool:
        return _question(self) == _question(other) if isinstance(other, Instance) else NotImplemented

    __hash__ = Instance.__hash__


def _question(instance: Instance) -> list[Any]:
    return [getattr(instance, field.name) for field in fields(Instance)]


def with_provenance(
    instance: Instance, volumes: Volumes | None, account: str | None, example: str | None = None
) -> Instance:
    question = dict(zip((field.name for field in fields(Instance)), _question(instance)))
    return TableInstance(**question, volumes=volumes, account=account, example=example)


def volumes_of(instance: Instance) -> Volumes | None:
    """Each commodity's volume, finite and at least 0, with repeated rows added up. None if no table gave any."""
    return instance.volumes if isinstance(instance, TableInstance) else None


def how_read(instance: Instance) -> str | None:
    """One printable line: each table's shape, its columns that were used, and those left out. None without tables."""
    return instance.account if isinstance(instance, TableInstance) else None


def flow_read(instance: Instance) -> str | None:
    """One printable line: a flow as it was read, with its rows. None unless the flows came from a table."""
    return instance.example if isinstance(instance, TableInstance) else None
