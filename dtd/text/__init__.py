"""The one model of marked-up text. Every offset in it counts bytes of UTF-8.

- `tokens` finds tags, also in a text that is half typed.
- `elements` says what each element is: block or phrase, reading or apparatus.
- `tree` gives elements with their offsets, and writes them back byte for byte.
- `reading` gives the words that a reader sees, and the way back from them to the source.
- `edits` describes changes to the source, and applies them.
"""
