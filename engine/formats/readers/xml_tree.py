"""XML to a tree with no namespaces, since files in the wild use any or none."""

from xml.etree.ElementTree import Element, ParseError
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from engine.formats.network import FileError, check_count

MAX_TAGS = 1_500_000


def parse_xml(text: str) -> Element:
    check_count(text.count("<"), MAX_TAGS, "XML tags")
    body = text.lstrip()
    try:
        root = fromstring(body)
    except DefusedXmlException:
        raise FileError(
            "declares XML entities, which are refused because they can swell without end"
        ) from None
    except ParseError as error:
        line = error.position[0] + text.count("\n", 0, len(text) - len(body))
        raise FileError(f"is not valid XML: {ErrorString(error.code)}", f"line {line}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def required(element: Element, attribute: str, place: str) -> str:
    value = element.get(attribute, "").strip()
    if not value:
        raise FileError(f"has no {attribute}", place)
    return value
