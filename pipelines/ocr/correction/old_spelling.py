"""The rules of the spelling before 1918 for ѣ, і, ѳ, ѵ and ъ."""

import re
from functools import lru_cache

from izvod.core.spelling import fold, modernise, morphology

VOWELS = "аеёиоуыэюяѣіїѵ"
_HARD = "бвгджзклмнпрстфхцчшщѳ"

# Each is a pattern over the old spelling. They are matched against the modern one, with е for ѣ.
_YAT_ROOTS = r"""
бѣг бѣж бѣд ^бѣл(?!лет|ьг) [ыоа]бѣл ^бѣс(?:[аыуе]?$|о[вм]$|ов|ит|ят|ен[ое]к) збѣ[сш] бѣшен обѣт обѣщ блѣд болѣ[зстлю]
брѣ[тл] брѣс[тк] брѣю вѣд[аеоуыяьнчос] вѣд$ вѣж вѣк вѣч(?!ер) вѣн(?:[ецчк]|о[кч]) вѣр(?:[аыуоиюяьн]|$|е[нт]?$|енн)
вѣс(?:[ауыикт]|$|о[мв]) ^вѣт[вкро] вѣтер [тзио]вѣт вѣщ(?:[аи][^мх]|ен|ун) вѣш[аие] вѣя вѣе вѣю вѣх[аиу]$ вѣва гнѣв
гнѣд гнѣзд грѣ[хшлтвюе] дѣв[аиоуыск] дѣл дѣя дѣй[с] дѣт[иесякьоу] ^дѣд(?!у[кц]) о?дѣ[втл][аыоь] надѣ[юея] желѣз звѣзд
звѣр зѣв зѣниц змѣ зрѣ[лвтюе] калѣ[кч] клѣт колѣн крѣп ^лѣв лѣз(?!в|г) ^лѣк[ас] лѣч[иеау] ^лѣн[иьтя] лѣп(?!е[тчс])
^лѣс(?!т[иьн]) лѣстниц ^лѣт(?:[оаунп]|$)(?![тлюе]) олѣт(?:[ин][еяийыо]) мѣд(?:[ьиян]) мѣл(?:[ауо]?$|о[мв])
мѣн(?:[аыуиеъ]|я[^$]|ьш^) мѣр(?![тзкцщ]) мѣс мѣт(?:[икн]|ь$) мѣх(?!ан) мѣч[ае][^мхйт] мѣш мѣщ
нѣг[аиуо]й?$(?<!него)(?<!снега) нѣж(?!ели) нѣдр ^нѣм(?:[аыоец].|ъ) онѣм ^нѣт$
^нѣ(?:кто|что|когда|котор|скольк|ки[йехм]|кая|кое) орѣ[хш] пѣв пѣс(?:н|ен) пѣ[тл][ьаиоу]?$ ^пѣн[аыуоиья] пѣх пѣш
пѣстун пѣтух печенѣг плѣн плѣс плѣш полѣн прѣсн рѣд[кече] рѣдч ^рѣж(?!и) рѣз(?![оиуе][нлр]) ^рѣк[аиуое]
рѣч(?:[иьнекая]) рѣш рѣп[аыу] рѣсниц рѣя рѣе[т] свѣж свѣт свѣч свирѣ сѣд сѣв сѣк(?![рутсц]) сѣч сѣм[яе](?![йр])
сѣн(?![ат]) ^сѣр(?:[ыоауе])(?![бд]) сѣт[ьикяоу] сѣ[яею] сѣ[лс][аиот]?ь?$ сѣщ слѣд слѣп смѣ[хшяюейлт] снѣг снѣж
спѣ[хшлвтюе] стѣн стрѣ[лтч] тѣл(?:[оаун]|$|ес)(?<!ателе)(?<!ителе) телѣ[гж] тѣн[ьиея] тѣс тѣ[шх](?!н[и]) тлѣ хлѣ[бв]
хмѣл хрѣн цвѣ[тлс] цѣв цѣд цѣл цѣн(?!т|з) цѣп человѣ ^ѣ[дзхмшлс](?![её]|ьн|ли|те) [ъаоеиу]ѣ(?:зд|зж|ха|д) мнѣ[нв]
имѣ[тлюеяв] умѣ[тлюеяв] пѣвц апрѣл
"""
_YAT_WORDS = """
гдѣ нигдѣ нѣгдѣ здѣсь вездѣ двѣ обѣ мнѣ тебѣ себѣ всѣ тѣ онѣ однѣ тѣм тѣх тѣми всѣм всѣх всѣми чѣм кѣм зачѣм затѣм
ничѣм никѣм совсѣм однѣх однѣм обѣих обѣим двѣсти нынѣ отнынѣ донынѣ понынѣ послѣ возлѣ подлѣ кромѣ развѣ внѣ извнѣ
вполнѣ вдвойнѣ вскорѣ вмѣстѣ доколѣ доселѣ отселѣ болѣ менѣ далѣ здѣшній наединѣ наравнѣ вдалекѣ
"""
_FITA = re.compile(
    "аѳин|аѳон|аѳанас|ариѳм|анаѳем|акаѳ|апоѳе|виѳле|голгоѳ|диѳирамб|еѳ[иі]оп|эѳи[ро]|каѳедр|каѳол|коринѳ|логариѳ|марѳ|"
    "матѳе|меѳод|миѳ|орѳогр|паѳос|пиѳ[аи]|риѳм|скиѳ|тимоѳе|^ѳе[од]|^ѳом[аыуие]|^ѳив|^ѳимиам|^ѳадд|^ѳекл|^ѳеатр|^ѳрак|^ѳемид".replace(
        "ѳ", "(ф)"
    )
)
_IZHITSA = re.compile("^с(и)нод|^с(и)мвол|^м(и)ро(?:$|пом|нос|точ)|^(и)постас|^с(и)нклит")
_YATS = [re.compile(root.replace("ѣ", "(е)")) for root in _YAT_ROOTS.split()]
_YAT_BY_FOLD = {word.replace("ѣ", "е").replace("і", "и"): word for word in _YAT_WORDS.split()}
_COMPARATIVE = re.compile("(е)(?:[ей]$|йш)")
_VERB_STEM = re.compile("(е)(?:т[ьи]|л[аои]?|вш?\\w*|ю\\w*|е[тмш]\\w*|я|н[иь]\\w+|ва\\w+)(?:с[яь])?$")
_BROKEN_RULE = re.compile(
    f"[{_HARD}]$|и[{VOWELS}й]|(?<!м)[ії][^{VOWELS}й]|.[ії]$|ъ[^еѣюяиы]|^[ъьы]|[{VOWELS}ъьй][ъь]|[гкхц]ь$"
)


def broken_rules(word: str) -> int:
    """How often a lower-case word goes against the rules for ъ, ь, і and и."""
    return len(_BROKEN_RULE.findall(word))


@lru_cache(maxsize=50_000)
def yat_places(key: str) -> frozenset[int]:
    """The places of the letters е in a folded word that the old spelling may write as ѣ."""
    if key in _YAT_BY_FOLD:
        return frozenset(place for place, letter in enumerate(_YAT_BY_FOLD[key]) if letter == "ѣ")
    places = {match.start(1) for root in _YATS for match in root.finditer(key)}
    for parse in morphology().parse(modernise(key)):
        tag, ending = parse.tag, None
        if tag.POS == "NOUN" and tag.case in ("datv", "loct") and tag.number == "sing" and key.endswith("е"):
            places.add(len(key) - 1)
        elif tag.POS == "COMP" or "Supr" in tag or key in ("более", "менее", "далее"):
            ending = _COMPARATIVE.search(key)
        elif parse.normal_form.endswith(("еть", "еться", "ение", "евать")) and not parse.normal_form.endswith("ереть"):
            ending = _VERB_STEM.search(key)
        if ending:
            places.add(ending.start(1))
    return frozenset(places)


def _greek_places(key: str) -> dict[int, str]:
    found = ((pattern.search(key), letter) for pattern, letter in ((_FITA, "ѳ"), (_IZHITSA, "ѵ")))
    return {match.start(match.lastindex or 0): letter for match, letter in found if match}


def misplaced_letters(word: str) -> int:
    """How many of a lower-case word's ѣ, ѳ and ѵ no root or ending accounts for."""
    old = {place: letter for place, letter in enumerate(word) if letter in "ѣѳѵ"}
    if not old:
        return 0
    key = fold(word)
    expected = _greek_places(key) | dict.fromkeys(yat_places(key), "ѣ")
    return sum(expected.get(place) != letter for place, letter in old.items())


def old_forms(word: str) -> list[str]:
    """Ways to write a word in the old spelling, likeliest first. For suggestions: the roots' list is not complete."""
    key = fold(word)
    plain = re.sub(f"и(?=[{VOWELS}й])", "і", key) + ("ъ" if key.endswith(tuple(_HARD)) else "")
    letters = _greek_places(key) | dict.fromkeys(yat_places(key), "ѣ")
    full = "".join(letters.get(place, letter) for place, letter in enumerate(plain))
    forms = dict.fromkeys([full, plain])
    if word.isupper() and len(word) > 1:
        return [form.upper() for form in forms]
    return [form.capitalize() if word[:1].isupper() else form for form in forms]
