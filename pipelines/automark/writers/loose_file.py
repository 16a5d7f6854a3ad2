"""Writing a marked work as a loose file."""

from pathlib import Path

from izvod.core.files import read_input, write_atomically
from izvod.dtd.encoding import decode, encode
from izvod.dtd.markup import escape_attribute, quote_name
from izvod.pipelines.automark.marker import Marked


def write_marked(marked: Marked, path: Path) -> None:
    """Write the markup to `path` and its pictures and scans beside it.

    Every Word file has an image1.png, so a picture whose name is taken by another gets a new name.
    """
    markup = marked.markup
    for name, content in marked.files.items():
        data = content if isinstance(content, bytes) else read_input(content)
        target = path.with_name(Path(name).name)
        attempt = 1
        while target == path or (target.exists() and not (target.is_file() and target.read_bytes() == data)):
            target = path.with_name(f"{path.stem}-{f'{attempt}-' if attempt > 1 else ''}{Path(name).name}")
            attempt += 1
        if not target.exists():
            write_atomically(target, data)
        if target.name != name:
            old, new = (escape_attribute(quote_name(one)) for one in (name, target.name))
            for attribute in ("<graphic url", " facs"):
                markup = markup.replace(f'{attribute}="{old}"', f'{attribute}="{new}"')
    if markup == marked.markup:
        write_atomically(path, marked.data)
    else:
        write_atomically(path, encode(markup, decode(marked.data)).data)
