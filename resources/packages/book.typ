// The look of the PDF. A project replaces it with its own copy in shared/templates/book.typ.

#let size = 10pt
#let leading = 0.66em
#let indent = 1.4em
#let quiet = luma(38%)
#let accent = rgb("#8a2a1a")
#let sheet = (width: 148mm, height: 210mm)
#let margin = (x: 20mm, top: 22mm, bottom: 22mm)

// Places and links

// A long book is set in several runs. This says how many pages come before this run, and where other runs' places are.
#let others = json("others.json")
#let page-of(location) = location.page() + others.before
#let page-with(name) = {
  let found = query(name)
  if found == () { others.pages.at(str(name), default: 0) } else { page-of(found.first().location()) }
}

#let spot(name) = [#metadata("spot")#name]
#let go(name, body) = context {
  let found = query(name)
  if found != () { link(found.first().location(), body) } else if others.bound { link("izvod:" + str(name), body) } else { body }
}
#let folio(number) = [#metadata(number)<folio>]

// The source's page numbers are drawn over the finished page, so that they never part a word.
#let folios = context {
  let top-of-page = query(selector(<sheet>).before(here())).at(-1, default: none)
  if top-of-page != none {
    let floor = 0pt
    let marks = query(selector(<folio>).after(top-of-page.location()).before(here()))
    for mark in marks.sorted(key: mark => mark.location().position().y) {
      let y = calc.max(mark.location().position().y - 5.5pt, floor, margin.top)
      let outer = calc.odd(page-of(here()))
      let x = if outer { sheet.width - margin.x + 3.5mm } else { 2.5mm }
      // Another edition's page is named with its siglum.
      let number = if ": " in mark.value { text.with(fill: quiet, mark.value) } else { text.with(fill: accent, "[" + mark.value + "]") }
      let fitting = calc.clamp((margin.x - 6.5mm) / measure(number(size: 7pt)).width, 0.72, 1)
      let number = box(width: margin.x - 6mm, align(if outer { left } else { right }, {
        set par(justify: false, leading: 2.5pt, first-line-indent: 0em)
        show "_": " "
        number(size: 7pt * fitting)
      }))
      place(top + left, dx: x, dy: y, number)
      floor = y + measure(number).height + 3.6pt
    }
  }
}

// What Izvod needs to bind the runs.
#let report = context if here().page() == 1 {
  let places = query(metadata.where(value: "spot")).map(one => (str(one.label), page-of(one.location()), one.location().position().y.pt()))
  [#metadata((pages: counter(page).final().first(), places: places))<report>]
}

// Type

#let spaced(body) = text(tracking: 0.09em, body)
#let small-capitals(body) = {
  // The faces have no Cyrillic small capitals.
  show regex("\p{Ll}+"): it => text(size: 0.8em, tracking: 0.03em, upper(it))
  body
}
#let raised(body) = super(typographic: false, size: 0.68em, body)
#let typed(body) = text(font: "DejaVu Sans Mono", size: 0.82em, body)
#let supplied(body) = [‹#body›]
#let unclear(body) = underline(stroke: (thickness: 0.5pt, dash: "dotted"), offset: 2pt, body)
#let added(body) = underline(stroke: (thickness: 0.4pt, dash: "dashed", paint: quiet), offset: 2pt, body)
#let speaker(body) = text(size: 0.94em, tracking: 0.07em, hyphenate: false, body)
#let sign(character) = if character.clusters().len() == 1 { symbol(character) } else { character }

#let note(mark, body) = footnote(numbering: _ => mark, h(0.3em) + body)

// Blocks

#let plain(body, hanging: 0em) = {
  set par(first-line-indent: 0em, hanging-indent: hanging)
  body
}
#let flush(side, body) = {
  set par(justify: false, first-line-indent: 0em, hanging-indent: 0em)
  align(side, body)
}
#let set-off(body, space: 1.25em, ..more) = block(width: 100%, above: space, below: space, ..more, body)
#let centred(body, ..more) = set-off(..more, flush(center, text(hyphenate: false, body)))

#let bookmark(level, title, name) = {
  show heading: it => block(above: 0pt, below: 0pt, height: 0pt, sticky: true)
  heading(level: level, title)
  spot(name)
}
#let head(depth, body) = block(width: 100%, above: if depth == 1 { 2.8em } else { 2em }, below: 1.25em, sticky: true, {
  set text(hyphenate: false, size: (1.22em, 1.08em).at(depth - 1, default: 1em), tracking: 0.03em)
  flush(center, if depth > 2 { emph(body) } else { body })
})
#let subhead(body) = centred(emph(body), sticky: true)
#let caption(body) = centred(text(size: 0.92em, style: "italic", body), space: 0.9em)
#let trailer(body) = centred(emph(body), space: 1.8em)
#let rule() = centred(line(length: 3.5em, stroke: 0.4pt), space: 1.6em)
#let extract(body) = set-off(inset: (left: 2em), text(size: 0.94em, body))
#let entry(body) = block(width: 100%, spacing: leading, inset: (left: 0.7em), plain(hanging: 1.4em, body))
#let epigraph(body) = set-off(space: 1.6em, inset: (left: 34%), {
  set par(justify: false)
  plain(text(size: 0.88em, body))
})
#let signed(body) = set-off(space: 0.95em, flush(right, body))
#let byline(body) = signed(emph(body))
#let dateline(body) = signed(text(size: 0.92em, style: "italic", body))
#let apart(body) = set-off(space: 0.9em, text(size: 0.94em, plain(body)))

#let stanza(body) = set-off(inset: (left: 7%), body)
#let verse(steps, number, body) = block(width: 100%, spacing: leading, inset: (left: steps * 1.2em, right: 1.6em), {
  if number != none { place(top + right, dx: 1.6em, dy: 0.2em, text(size: 0.68em, fill: quiet, style: "normal", number)) }
  set par(justify: false, first-line-indent: 0em, hanging-indent: 2.5em)
  set text(hyphenate: false)
  body
  parbreak()
})

#let speech(body) = set-off(space: 0.9em, plain(hanging: indent, body))
#let verse-speech(body) = set-off(space: 1.1em, inset: (left: 5%), body)
#let cue(body) = block(width: 100%, sticky: true, above: 1.1em, below: 0.85em, inset: (left: 18%), plain(body))
#let direction(body) = centred(text(size: 0.94em, body), space: 1.1em, inset: (x: 7%))
#let verse-direction(body) = set-off(space: 0.85em, inset: (left: 18%), flush(left, text(size: 0.94em, body)))
#let cast(body) = set-off(space: 1.6em, inset: (x: 7%), body)

#let plate(body) = centred(body, space: 1.6em)
#let picture(file, about) = context {
  let natural = measure(image(file))
  let most = (width: sheet.width - 2 * margin.x, height: (sheet.height - margin.top - margin.bottom) * 0.85)
  let scale = calc.min(0.75, most.width / natural.width, most.height / natural.height)
  box(image(file, alt: about, width: natural.width * scale))
}
#let tabular(columns, cells) = {
  set text(size: if columns > 6 { 0.7em } else { 0.88em })
  set par(justify: false, first-line-indent: 0em, hanging-indent: 0em)
  align(center, block(stroke: (y: 0.7pt), table(
    columns: columns,
    align: left,
    inset: (x: 0.5em, y: 0.55em),
    stroke: (x, y) => if y > 0 { (top: 0.3pt + luma(60%)) },
    ..cells,
  )))
}

#let readings(title, list) = {
  head(3, title)
  set text(size: 0.84em)
  plain(par(for (name, main, others) in list {
    context go(name, strong(str(page-with(name))))
    [~#main\] #others.join("; ")#h(1em, weak: true) ]
  }))
}

// Parts and works

#let listed(about) = bookmark(about.level, about.title, about.place)

#let titles(about, title, scale) = {
  if about.author != "" { centred(text(size: 0.95em, tracking: 0.08em, about.author), sticky: true) }
  centred(text(size: scale * size, tracking: 0.02em, title), space: 1.6em, sticky: true)
  for line in (about.subtitle, about.description) { if line != "" { centred(emph(line)) } }
}

#let citation(about) = if about.citation != "" {
  centred(text(size: 0.76em, fill: quiet, about.citation), space: 1.8em, inset: (x: 6%))
}

#let part(about) = page(footer: none, {
  listed(about)
  v(26%)
  titles(about, about.title, if about.level == 1 { 2 } else { 1.6 })
  rule()
  citation(about)
})

// An entry of a bibliography, which has a card and no text.
#let description(about) = set-off(space: 0.9em, plain(hanging: indent, spot(about.place) + about.citation + parbreak()))

#let work(about, own-title, language, body) = {
  let letters = about.title.clusters()
  let running = if letters.len() > 52 { letters.slice(0, 50).join().trim() + "…" } else { about.title }
  set page(header: {
    [#metadata(none)<sheet>]
    context if query(about.place).any(found => found.location().page() != here().page()) {
      align(center, text(size: 7.5pt, fill: quiet, tracking: 0.08em, upper(running)))
    }
  })
  set text(lang: language)
  listed(about)
  v(9mm)
  titles(about, if own-title == none { about.title } else { own-title }, 1.6)
  v(3mm)
  body
  citation(about)
}

#let book(about, language, digest, body) = {
  set document(title: about.title, author: if about.author == "" { () } else { about.author }, keywords: digest)
  set text(font: ("PT Serif", "Libertinus Serif", "New Computer Modern"), size: size, lang: language)
  set par(justify: true, leading: leading, spacing: leading, first-line-indent: (amount: indent, all: true))
  // At typst's own least spacing, the words of a tight line run together.
  set par(justification-limits: (spacing: (min: 85%, max: 150%)))
  set page(..sheet, margin: margin, header: [#metadata(none)<sheet>], foreground: folios, background: report, footer: context {
    align(center, text(size: 8.5pt, str(page-of(here()))))
  })
  set footnote.entry(separator: line(length: 22%, stroke: 0.4pt), gap: 0.6em, clearance: 1.3em, indent: 0em)
  show footnote: set super(typographic: false, size: 0.68em)
  show footnote.entry: set super(typographic: false, size: 0.75em)
  show footnote.entry: set text(size: 8.2pt, style: "normal", weight: "regular")
  show footnote.entry: set par(leading: 0.56em, spacing: 0.56em, first-line-indent: 0em)
  body
}

#let front(about, imprint, title, contents) = {
  page(footer: none, {
    spot(about.place)
    v(24%)
    titles(about, about.title, 2.5)
    rule()
    v(1fr)
    for line in imprint { centred(text(size: 0.88em, line), space: 0.8em) }
  })
  if contents.len() < 2 { return }
  v(9mm)
  head(1, title)
  set text(size: 9.3pt, hyphenate: false)
  set par(justify: false, first-line-indent: 0em, hanging-indent: 1.1em)
  for (level, title, name) in contents {
    let number = context str(page-with(name))
    let dots = box(width: 1fr, repeat(text(fill: quiet, "."), gap: 0.35em))
    // The number takes no room, so the contents are as long whatever it turns out to be.
    let last = box(width: 0pt, place(bottom + left, box(width: 2.6em, align(right, go(name, number)))))
    let inset = (left: calc.min(level - 1, 8) * 1.1em, right: 2.6em)
    block(width: 100%, above: if level == 1 { 1.3em } else { leading }, below: leading, inset: inset, {
      par[#go(name, title)~#dots#sym.wj#last]
    })
  }
}
