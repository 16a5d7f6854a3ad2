"use strict";
// The page's reference as BibTeX and RIS, made from its meta tags so that a work needs no files for them.

(() => {
  const { make, say } = izvod;
  const all = (name) => [...document.querySelectorAll(`meta[name="${name}"]`)].map((tag) => tag.content.replace(/\s+/g, " "));
  const one = (name) => all(name)[0] || "";
  const journal = one("citation_journal_title");
  const book = one("citation_book_title");
  const year = one("citation_publication_date").match(/\d{4}/)?.[0] || "";
  const own = document.querySelector("a.permanent");
  const address = one("citation_public_url") || [own?.textContent, own?.href].find((one) => /^https?:/.test(one));
  const key = `izvod-${location.pathname.split("/").pop().slice(0, 8).replace(/\W.*/, "")}`;

  function bibtex() {
    const signs = { "\\": "\\textbackslash{}", "{": "\\textbraceleft{}", "}": "\\textbraceright{}", "~": "\\textasciitilde{}", "^": "\\textasciicircum{}" };
    const tex = (text) => text.replace(/[\\{}~^&%$#_]/g, (sign) => signs[sign] || `\\${sign}`);
    const list = (name, joint) => all(name).map(tex).join(joint);
    // Braces keep BibTeX from cutting a body's name, or "Екатерина II", into a given name and a surname.
    const whole = (name) => (/^[^,]+,[^,]+$/.test(name) && !/ and /i.test(name) ? tex(name) : `{${tex(name)}}`);
    const people = (name) => all(name).map(whole).join(" and ");
    const verbatim = (text) => text?.replace(/[{}\\]/g, encodeURIComponent);
    const fields = {
      author: people("citation_author"), title: `{${tex(one("citation_title"))}}`, journal: tex(journal), booktitle: tex(book),
      editor: people("citation_editor"), translator: people("z.translators"), edition: list("prism.edition", "; "),
      series: list("citation_series_title", "; "), volume: tex(one("citation_volume")), number: tex(one("citation_issue")),
      address: list("eprints.place_of_pub", "; "), publisher: list("citation_publisher", "; "), year,
      pages: [one("citation_firstpage"), one("citation_lastpage")].filter(Boolean).map(tex).join("--"),
      isbn: list("citation_isbn", ", "), issn: list("citation_issn", ", "), doi: verbatim(one("citation_doi")), url: verbatim(address),
    };
    const lines = Object.entries(fields).filter(([, value]) => value).map(([name, value]) => `  ${name} = {${value}},\n`);
    return `@${journal ? "article" : book ? "incollection" : "book"}{${key},\n${lines.join("")}}\n`;
  }

  function ris() {
    const fields = {
      TY: journal ? "JOUR" : book ? "CHAP" : "BOOK", AU: all("citation_author"), TI: one("citation_title"), T2: journal || book,
      [journal || book ? "A2" : "A3"]: all("citation_editor"), A4: all("z.translators"), ET: one("prism.edition"),
      VL: one("citation_volume"), IS: one("citation_issue"), CY: all("eprints.place_of_pub").join("; "),
      PB: all("citation_publisher").join("; "), PY: year, SP: one("citation_firstpage"), EP: one("citation_lastpage"),
      SN: [...all("citation_isbn"), ...all("citation_issn")], LA: one("citation_language"), DO: one("citation_doi"), UR: address,
    };
    const lines = Object.entries(fields).flatMap(([tag, values]) => [values].flat().filter(Boolean).map((value) => `${tag}  - ${value}`));
    return [...lines, "ER  - ", ""].join("\r\n");
  }

  function offer(label, suffix, type, write) {
    const show = () => {
      const href = `data:${type};charset=utf-8,${encodeURIComponent(write())}`;
      const area = make("textarea", { rows: 13, readonly: true, "aria-label": label, focus: () => area.select() }, write());
      izvod.dialog(label, area, make("a", { class: "action", href, download: `${key}.${suffix}` }, say("download")));
    };
    return make("button", { class: "plain", type: "button", click: show }, label);
  }

  if (one("citation_title")) {
    document.querySelector(".citation")?.after(make("p", { class: "formats" },
      offer("BibTeX", "bib", "application/x-bibtex", bibtex), offer("RIS", "ris", "application/x-research-info-systems", ris)));
  }
})();
