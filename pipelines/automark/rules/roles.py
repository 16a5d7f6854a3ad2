"""The roles that a paragraph or a phrase can be given. The keys are the words of the rules file."""

from izvod.core.i18n import later

PARAGRAPH_ROLES = {
    "paragraph": later("Paragraph"),
    "heading": later("Heading"),
    "subheading": later("Subheading"),
    "title": later("Title of the work"),
    "byline": later("Author's name"),
    "verse": later("Verse line"),
    "speaker": later("Speaker"),
    "stage": later("Stage direction"),
    "cast": later("Entry in the list of characters"),
    "epigraph": later("Epigraph"),
    "source": later("Source of an epigraph"),
    "quote": later("Quotation"),
    "dateline": later("Date and place"),
    "salute": later("Greeting"),
    "signature": later("Signature"),
    "postscript": later("Postscript"),
    "trailer": later("Closing line"),
    "item": later("List item"),
    "caption": later("Caption"),
    "bibliography": later("Bibliography entry"),
    "index": later("Index entry"),
    "commentary": later("Numbered commentary"),
    "note": later("Typed note"),
    "page": later("Page number"),
    "running-head": later("Running head"),
}

TEXT_KINDS = {
    "prose": later("Prose"),
    "verse": later("Poetry"),
    "drama": later("Drama"),
    "letters": later("Letters"),
}
"""What a user can say that a book is."""

PHRASE_ROLES = {
    "hi": later("Type as printed"),
    "plain": later("Plain text"),
    "emph": later("Emphasis"),
    "persName": later("Person's name"),
    "placeName": later("Place name"),
    "name": later("Other name"),
    "title": later("Title of a book"),
    "term": later("Term"),
    "date": later("Date"),
    "foreign": later("Foreign words"),
    "q": later("Direct speech"),
    "stage": later("Stage direction"),
    "add": later("Added words"),
    "del": later("Struck-out words"),
    "sic": later("Misprint kept"),
    "supplied": later("Restored words"),
    "unclear": later("Unclear words"),
}

REND = {
    "italic": "italic",
    "bold": "bold",
    "underline": "underline",
    "strike": "strike",
    "small_caps": "smallcaps",
    "caps": "caps",
    "spaced": "spaced",
}
"""Each of a look's yes-or-no fields, with its word in `rend`."""
