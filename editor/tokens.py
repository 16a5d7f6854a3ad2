"""The tokeniser's names, for modules that do not yet import them from `izvod.dtd.text.tokens`."""

from izvod.dtd.text.tokens import ATTRIBUTE as ATTRIBUTE
from izvod.dtd.text.tokens import ENTITY as ENTITY
from izvod.dtd.text.tokens import NAME as NAME
from izvod.dtd.text.tokens import OPAQUE as OPAQUE
from izvod.dtd.text.tokens import PREDEFINED as PREDEFINED
from izvod.dtd.text.tokens import TAG_REST as TAG_REST
from izvod.dtd.text.tokens import TOKEN as TOKEN
from izvod.dtd.text.tokens import Kind as Kind
from izvod.dtd.text.tokens import Token as Token
from izvod.dtd.text.tokens import Written as Written
from izvod.dtd.text.tokens import attributes as attributes
from izvod.dtd.text.tokens import character_of as character_of
from izvod.dtd.text.tokens import scan as scan
from izvod.dtd.text.tokens import unescape as unescape
from izvod.dtd.text.tokens import value_of as value_of
