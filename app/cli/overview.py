"""The commands in groups, in the order of work, each with an example. A new command needs a line here."""

from izvod.core.i18n import later

GROUPS: dict[str, dict[str, str]] = {
    later("Get started"): {
        "open": "almanac",
        "init": 'almanac --title "Речной альманах"',
        "doctor": "--json",
        "desktop": "",
    },
    later("Bring in texts and scans"): {
        "add": "almanac ferry.rtf poems/ --book ALM",
        "ocr": "scans/ -o book.xml --lang rus+fra --spelling old",
        "mark": "ferry.rtf -o ferry.xml",
    },
    later("Proofread the texts"): {
        "unsure": "almanac ALM",
        "doubts": "almanac ALM/ferry",
        "words": "almanac --add Шуршавка",
        "frequencies": "almanac ALM --order rare --doubtful",
        "misreadings": "almanac ALM",
        "pages": "almanac ALM/ferry --renumber 7 17",
        "typography": "almanac ALM/ferry",
        "queries": "almanac ALM",
        "tick": "almanac ALM/ferry 7 8",
        "learn": "almanac ALM",
        "to-word": "almanac ALM/ferry -o ferry.docx",
        "from-word": 'almanac ferry.docx -m "Первая корректура"',
    },
    later("Edit and check"): {
        "show": "almanac ALM/ferry --version 1.0",
        "commit": 'almanac ALM/ferry ferry.xml --base 1.0 -m "Сверено со сканом"',
        "validate": "almanac --where book:ALM",
        "link": "almanac ALM",
        "search": "almanac паром",
        "replace": "almanac паромъ паром --words --where book:ALM",
        "macro": "almanac tie_initials --where book:ALM",
        "collate": "ferry.xml journal.rtf -o collated.xml --ignore spelling,case",
        "files": "almanac ALM/ferry --attach map.png --role picture",
    },
    later("Comment and index"): {
        "comment": 'almanac ALM/ferry "Плот на канате." --words паром --match 1',
        "names": "almanac ALM/ferry",
        "register": 'almanac --add "Сомов Иван Ильич" --birth 1801 --identifier viaf:123',
        "speakers": "almanac ALM/ferry",
    },
    later("Follow the history"): {
        "history": "almanac ALM/ferry",
        "compare": "almanac ALM/ferry 1.0 1.1",
        "revert": "almanac ALM/ferry 1.0",
        "undo": "almanac",
        "drafts": "almanac --show 1",
        "log": "almanac --by anna --limit 20",
    },
    later("Arrange the tree"): {
        "list": 'almanac --where "stage>=3 AND book:ALM"',
        "tree": "almanac ALM",
        "new": 'almanac work lake --in ALM --title "Озеро"',
        "outline": "almanac plan.txt --apply",
        "move": "almanac ALM/ferry ALM --at 1",
        "rename": "almanac ALM/ferry crossing",
        "split": "almanac ALM/ferry --line 20",
        "join": "almanac ALM/ferry",
        "copy": "almanac ALM/ferry --to /Reader",
        "withdraw": "almanac ALM/ferry",
        "trees": "almanac --new Genres --by genre",
        "projections": "almanac --save late is:overdue",
    },
    later("Describe in cards"): {
        "card": "almanac ALM/ferry --set genre=очерк",
        "cards": "almanac -o cards.xlsx",
        "cite": '"Ветров, А. Н. Зимний путь : повесть. — М. : Заря, 1913. — 96 с."',
        "catalogues": 'almanac --author Ветров --title "зимний путь"',
        "profile": "almanac --init",
    },
    later("Share out the work"): {
        "people": 'almanac --add boris --name "Борис Лугов" --role editor',
        "login": "almanac boris",
        "stages": "almanac --restrict 5 --role lead",
        "assign": "almanac ALM/ferry --to boris --due 2030-05-01",
        "my-work": "almanac",
        "check-out": "almanac ALM/ferry",
        "check-in": "almanac ALM/ferry",
        "advance": "almanac ALM/ferry",
        "send-back": 'almanac ALM/ferry -m "Пропущена сноска"',
        "board": "almanac --csv board.csv",
    },
    later("Publish the edition"): {
        "build": "almanac -o book.epub --format epub",
        "releases": "almanac",
        "verify-package": "site --project almanac",
        "serve": "site --port 8000",
    },
    later("Keep the project safe"): {
        "backup": "almanac",
        "restore": "almanac --to almanac-copy",
        "verify": "almanac",
        "export": "almanac -o almanac-export",
        "import": "again almanac-export",
        "move-database": "almanac postgresql://anna@server/almanac",
        "reindex": "almanac",
    },
}
"""By the group's title and the command's name, the arguments of the example."""


def example(command: str) -> str:
    """A whole command line that shows the command in use."""
    arguments = next((group[command] for group in GROUPS.values() if command in group), "")
    return f"izvod {command} {arguments}".rstrip()
