"""XML from strangers. Entity bombs and external entities both need a document type, so none may be declared."""

from xml.parsers import expat

from certsort.checker import BadInput


class _RootReached(Exception):
    """Past the prolog, a document type can no longer be declared."""


def guarded_parser(place: str) -> "expat.XMLParserType":
    """A parser that raises BadInput at a document type."""

    def refuse(*_: object) -> None:
        raise BadInput(f"{place}: the XML has a DOCTYPE, which could expand without limit or read other files")

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse
    return parser


def refuse_document_type(data: bytes, place: str) -> None:
    """For XML that another parser will read. Other faults are left for that one to report."""

    def stop(*_: object) -> None:
        raise _RootReached

    parser = guarded_parser(place)
    parser.StartElementHandler = stop
    try:
        parser.Parse(data, True)
    except BadInput:
        raise
    except (_RootReached, expat.ExpatError, ValueError, LookupError):
        pass
