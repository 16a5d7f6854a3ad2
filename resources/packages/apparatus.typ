// What a scholarly edition adds to book.typ: series at the foot of the page, numbered lines, sigla, credits and indexes.
// A project replaces it with its own copy in shared/templates/apparatus.typ.

#import "book.typ": *

#let measure-of-page = sheet.width - 2 * margin.x
#let petit = 8.2pt

// The height and value of each mark of a kind on a page. The head of every page has a <sheet>.
// Typst remembers what a function gave, so this is worked out once for a page.
#let marks-on(page, kind) = {
  let sheets = query(<sheet>)
  let found = if page > sheets.len() { selector(kind) } else { selector(kind).after(sheets.at(page - 1).location()) }
  let found = query(if page < sheets.len() { found.before(sheets.at(page).location()) } else { found })
  found.filter(one => one.location().page() == page).map(one => (y: one.location().position().y, value: one.value))
}

// The hand of the author and of the editor

#let siglum(body) = text(style: "italic", weight: "regular", hyphenate: false, box(body))
#let above-line(body) = text(size: 0.82em, baseline: -0.4em, body)
#let below-line(body) = text(size: 0.82em, baseline: 0.3em, body)
#let in-margin(body) = [#text(fill: quiet, "|")#body#text(fill: quiet, "|")]
#let damaged(body) = highlight(fill: luma(88%), body)
#let hand(name) = text(size: 0.75em, fill: quiet, style: "italic", "[" + name + "] ")

#let title-line(body) = centred(text(size: 1.22em, tracking: 0.03em, body))
#let imprint-line(body) = centred(text(size: 0.92em, body), space: 0.9em)
#let summary(body) = set-off(inset: (x: 8%), text(size: 0.92em, body))
#let appended(body) = text(size: 0.86em, body)
#let blank() = v(0.6em)

// Verse stands in the middle of the page, as far as its longest line allows. The lengths are in letters.
#let poem(usual, longest, body) = context {
  let spare(letters) = measure-of-page - letters * 0.51 * text.size
  set-off(inset: (left: calc.max(0pt, calc.min(spare(usual) / 2, spare(longest) - 3 * text.size) - 2.2 * text.size)), body)
}
#let with-next(body) = block(width: 100%, spacing: leading, sticky: true, body)

// Lines of prose are numbered on each page, in the inner margin.
// Typst's own count of lines is used only to mark them: numbering by it takes another pass and much memory.
#let numbered(body) = {
  set par.line(numbering: _ => [#metadata(none)<prose-line>])
  body
}

#let lines-on(page) = marks-on(page, <prose-line>).map(line => line.y).sorted()

#let line-numbers = context {
  let is-odd = calc.odd(page-of(here()))
  for (count, y) in lines-on(here().page()).enumerate(start: 1).filter(((count, _)) => calc.rem(count, 5) == 0) {
    let number = align(if is-odd { right } else { left }, text(size: 6.8pt, fill: quiet, str(count)))
    place(top + left, dx: if is-odd { margin.x - 7.5mm } else { sheet.width - margin.x + 2.5mm }, dy: y - 4.8pt, box(width: 5mm, number))
  }
}

#let prose-line(position) = {
  let lines = lines-on(position.page).enumerate(start: 1).sorted(key: ((_, y)) => calc.abs(y - position.y))
  if lines != () { str(lines.first().first()) }
}

// Typst has one series of footnotes. Here an entry is a footnote with no mark, and the footnotes of a page, once set,
// are moved into three series: notes, variant readings, commentary. Moving changes no page's layout.

#let reading-mark(..) = none
#let commentary-mark(..) = none
#let series-gap = 4.6pt
#let between-series = 5pt

// With no key, that of the printed line is taken.
#let at-line(series, key, body) = footnote(numbering: if series == "readings" { reading-mark } else { commentary-mark }, [#metadata(key)#body])

#let between-entries() = [#h(0.6em)#text(fill: quiet, "|")#h(0.6em)#sym.zws]

#let keyed(key, body, width: 3.4em) = block(width: 100%, spacing: 0.56em, inset: (left: width), {
  place(top + left, dx: -width - 4em, box(width: width + 3.4em, align(right, key)))
  set par(first-line-indent: 0em, justify: false)
  body
})

// For each footnote of a page: how far it moves, and whether it opens a series.
#let moves-on(page) = {
  let all = marks-on(page, <foot>).sorted(key: one => one.y)
  // The last may run on to the next page, and so stays where it is.
  let whole = all.filter(one => one.y + one.value.height < sheet.height - margin.bottom + 1pt)
  let (y, before) = (if whole == () { 0pt } else { whole.first().y }, none)
  for one in whole.sorted(key: one => one.value.series) {
    let opens = before not in (none, one.value.series) and whole.len() == all.len()
    if opens { y += between-series }
    ((of: one.value.of, shift: y - one.y, opens: opens),)
    (y, before) = (y + one.value.height + series-gap, one.value.series)
  }
  ()
}

#let in-series(entry) = context {
  let (note, series) = (entry.note.location(), (reading-mark, commentary-mark).position(mark => mark == entry.note.numbering))
  let body = if series == none { entry } else {
    let key = entry.note.body.children.first().value
    keyed(strong(if key == none { context prose-line(note.position()) } else { key }), entry.note.body)
  }
  let height = measure(body, width: measure-of-page).height
  block(width: 100%, breakable: height > 70pt, {
    place[#metadata((series: if series == none { 0 } else { series + 1 }, height: height, of: note))<foot>]
    context {
      let own = moves-on(here().page()).find(one => one.of == note)
      if own != none and own.opens { place(dy: own.shift - (series-gap + between-series) / 2 + 0.8pt, line(length: 11%, stroke: 0.3pt)) }
      if own == none or calc.abs(own.shift) < 0.2pt { body } else { move(dy: own.shift, block(width: 100%, body)) }
    }
  })
}

#let with-series(body) = {
  set page(background: report + line-numbers)
  set footnote.entry(gap: series-gap)
  show footnote.entry: in-series
  body
}

// A later section of a long work.
#let continued(about, language, body) = {
  let letters = about.title.clusters()
  let running = if letters.len() > 52 { letters.slice(0, 50).join().trim() + "…" } else { about.title }
  set page(header: [#metadata(none)<sheet>#align(center, text(size: 7.5pt, fill: quiet, tracking: 0.08em, upper(running)))])
  set text(lang: language)
  body
}

// Lists

#let sigla(body) = set-off(space: 1.8em, text(size: 0.86em, body))
#let witness(key, body) = block(width: 100%, spacing: 0.8em, keyed(key, body, width: 4.2em))

#let credits(lines) = block(width: 100%, above: 2.6em, inset: (x: 6%), breakable: false, sticky: true, {
  set text(size: 0.76em, fill: quiet, hyphenate: false)
  for (words, address) in lines {
    centred(space: 0.9em, if address in ("", words) { words } else [#words \ #link(address)])
  }
})

#let page-numbers(names) = context {
  let pages = names.map(name => {
    let found = query(name)
    (name, if found == () { others.pages.at(str(name), default: 0) } else { page-of(found.first().location()) })
  })
  pages.filter(((_, page)) => page > 0).sorted(key: ((_, page)) => page).dedup(key: ((_, page)) => page)
    .map(((name, page)) => go(name, str(page))).join(", ")
}

#let see-page(name) = text(fill: quiet, [ #sym.arrow.r~#page-numbers((name,))])

#let index(level, title, name, lines) = page({
  bookmark(level, title, name)
  v(9mm)
  head(1, title)
  set text(size: 8.6pt)
  set par(justify: false, first-line-indent: 0em, hanging-indent: 1.1em)
  columns(if lines.len() > 36 { 2 } else { 1 }, gutter: 6mm, for (heading, remark, names) in lines {
    par[#heading#if remark != "" { text(size: 0.92em, style: "italic", " " + remark) }#h(0.5em, weak: true)#sym.zws#page-numbers(names)]
  })
})
