import pytest

from izvod.repository.describing import Card
from izvod.repository.describing.bibliography.citation import format_description
from izvod.repository.describing.bibliography.identifiers import identifier_address


@pytest.mark.parametrize(
    ("field", "typed", "address"),
    [
        ("doi", "10.1000/a#1", "https://doi.org/10.1000/a%231"),
        ("doi", "DOI: 10.1000/182", "https://doi.org/10.1000/182"),
        ("doi", "http://dx.doi.org/10.1000/a%231", "https://doi.org/10.1000/a%231"),
        ("doi", "будет позже", ""),
        ("handle", "hdl:20.500.1/7", "https://hdl.handle.net/20.500.1/7"),
        ("handle", "https://example.org/dspace/handle/10995/7", "https://hdl.handle.net/10995/7"),
        ("isbn", "10.1000/182", ""),
    ],
)
def test_an_identifier_resolves_however_it_was_typed(field, typed, address):
    assert identifier_address(field, typed) == address


def test_a_description_ends_with_its_identifiers():
    card = Card.of(title="Зима", doi="https://doi.org/10.1000/182", handle="10995/7")
    assert format_description(card) == "Зима. — DOI 10.1000/182. — URL: https://hdl.handle.net/10995/7."
