"""XML from strangers. Entity bombs and external entities both need a document type, so none may be declared."""

from xml.parsers import expat

from certsort.checker import BadInput


class _RootReached(Exception):
    """Past the prolog, a document type can no longer be declared."""


def refuse_document_type(data: bytes, place: str) -> bool:
    """Raise BadInput if the XML declares a document type. Return whether it starts as XML at all."""

    def refuse(*_: object) -> None:
        raise BadInput(f"{place}: the XML has a DOCTYPE, which could expand without limit or read other files")

    def stop(*_: object) -> None:
        raise _RootReached

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler, parser.StartElementHandler = refuse, stop
    try:
        parser.Parse(data, True)
    except _RootReached:
        return True
    except BadInput:
        raise
    except (expat.ExpatError, ValueError, LookupError):
        pass
    return False
