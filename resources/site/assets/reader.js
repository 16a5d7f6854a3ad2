"use strict";
// A work's page: notes and links that open in place, citing a place, and the scan beside the text.

(() => {
  const { make, say } = izvod;
  const html = document.documentElement;
  const article = document.querySelector("article");
  const text = article.querySelector(".text");
  const tools = article.querySelector(".apparatus");
  const barHeight = () => document.querySelector(".bar").offsetHeight;

  // Notes, back-links and links with several ends

  let popup = null;

  function closePopup(refocus) {
    if (!popup) return;
    popup.element.remove();
    popup.caller.removeAttribute("aria-expanded");
    if (refocus) popup.caller.focus({ preventScroll: true });
    popup = null;
  }

  function openPopup(caller, label, ...content) {
    const again = popup?.caller === caller;
    const box = caller.getBoundingClientRect();
    const returnTo = popup?.element.contains(caller) ? popup.caller : caller;
    closePopup(false);
    if (again) return;
    const element = make(
      "div", { class: "popup", role: "dialog", "aria-label": label, tabindex: 0 },
      make("div", { class: "text", lang: text.lang || html.lang }, ...content), izvod.button(say("close"), "×", () => closePopup(true)),
    );
    document.body.append(element);
    const left = Math.min(box.left - 40, html.clientWidth - element.offsetWidth - 12);
    const above = box.bottom + element.offsetHeight + 12 > innerHeight && box.top - barHeight() > element.offsetHeight + 12;
    element.style.left = `${Math.max(12, left) + scrollX}px`;
    element.style.top = `${(above ? box.top - element.offsetHeight - 8 : box.bottom + 8) + scrollY}px`;
    returnTo.setAttribute("aria-expanded", "true");
    element.focus({ preventScroll: true });
    popup = { element, caller: returnTo };
  }

  function copyOf(element) {
    const copy = element.cloneNode(true);
    for (const named of [copy, ...copy.querySelectorAll("[id]")]) named.removeAttribute("id");
    return copy;
  }

  // An entry with its line, and what its sigla stand for.
  function entryInPlace(entry) {
    const series = entry.closest(".series").cloneNode(false);
    series.append(make("div", { class: "row" }, copyOf(entry.parentElement.querySelector(".key")), copyOf(entry)));
    const named = new Set([...entry.querySelectorAll(".siglum")].map((siglum) => siglum.textContent));
    const rows = [...article.querySelectorAll(".sigla .row")].filter((row) => named.has(row.querySelector(".key")?.textContent));
    return rows.length ? [series, make("div", { class: "series sigla" }, ...rows.map(copyOf))] : [series];
  }

  function inPlace(element) {
    const marked = element.closest(".app, .commented");
    const call = marked?.querySelector(":scope > .entry-call") ?? (marked?.matches(".commented") ? marked.nextElementSibling : null);
    const link = element.closest("a") ?? (getSelection().isCollapsed ? call : null);
    const many = element.closest(".many");
    const own = link?.getAttribute("href").startsWith("#") && izvod.target(link.hash);
    const toNote = () => make("a", { href: link.href }, say(/\/r\/\w\w\/[^/]+$/.test(link.pathname) ? "to_entry" : "to_note"));
    if (own && own.matches(".backlinks")) return [link, say("linked"), copyOf(own)];
    if (own && own.matches(".entry")) return [link, link.ariaLabel, ...entryInPlace(own)];
    if (own && own.matches(".note") && !link.closest(".popup .onward")) {
      return [link, say("note"), copyOf(own), ...(own.matches(".apart") ? [make("div", { class: "onward" }, toNote())] : [])];
    }
    if (link?.dataset.gloss) return [link, say("note"), make("div", {}, link.dataset.gloss), toNote()];
    if (!many || link) return null;
    const ends = [...many.querySelectorAll(":scope > .targets > a")];
    const items = ends.map((end) => make("li", {}, make("a", { href: end.href }, end.title)));
    return [ends[0], say("leads_to"), make("div", { class: "caption" }, say("leads_to")), make("ul", {}, ...items)];
  }

  document.addEventListener("click", (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey || !event.target.isConnected) return;
    const folio = event.target.closest("article a.folio");
    const opening = !folio && event.target.closest(".text") && inPlace(event.target);
    if (folio || opening) event.preventDefault();
    if (folio) showScan(scans.indexOf(folio));
    if (opening) openPopup(...opening);
    else if (!event.target.closest(".popup") || event.target.closest("a")) closePopup(false);
  });

  addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || document.querySelector("dialog")) return;
    if (popup) closePopup(true);
    else closeScan();
  });

  // Citing

  function placeInView() {
    const selection = getSelection();
    if (!selection.isCollapsed && text.contains(selection.anchorNode)) return selection.getRangeAt(0).startContainer;
    // The page or the heading that the reader went to, for as long as it stays in sight.
    const reached = izvod.target(location.hash);
    const top = reached?.getBoundingClientRect().top;
    if (reached?.matches(".pb, .fragment") && text.contains(reached) && top >= barHeight() && top < innerHeight) return reached;
    const below = (element) => element.getBoundingClientRect().bottom > barHeight() + 36;
    return [...text.querySelectorAll("p, .l, .head, li, figure")].find(below) || text.lastElementChild || text;
  }

  function lastBefore(selector, node) {
    const top = node.getBoundingClientRect ? Math.max(node.getBoundingClientRect().top, barHeight() + 36) + 20 : -Infinity;
    const precedes = (element) => node.compareDocumentPosition(element) & Node.DOCUMENT_POSITION_PRECEDING;
    const opens = (element) => node.contains(element) && element.getBoundingClientRect().top < top;
    return [...text.querySelectorAll(selector)].findLast((element) => element === node || precedes(element) || opens(element));
  }

  // The line of the contents that a place comes under, after those that hold it: the act, then the scene.
  function headingsAbove(fragment) {
    const lines = [...article.querySelectorAll(".contents li")];
    const depth = (element) => Number(element.className.match(/depth-(\d)/)?.[1]);
    const startOf = (line) => izvod.target(line.querySelector("a").hash);
    const isAbove = (line) => {
      const start = startOf(line);
      return text.contains(start) && (start === fragment || start.compareDocumentPosition(fragment) & Node.DOCUMENT_POSITION_FOLLOWING);
    };
    const chain = [];
    for (const line of lines.slice(0, lines.findLastIndex(isAbove) + 1).reverse()) {
      if (!chain.length || depth(line) < depth(chain[0])) chain.unshift(line);
    }
    // An untitled stretch after a poem is not listed, and is no part of that poem.
    const hasEnded = (start) => start !== fragment && text.contains(start) && depth(start) >= depth(fragment);
    while (chain.length && hasEnded(startOf(chain.at(-1)))) chain.pop();
    return chain.map((line) => line.textContent.trim().replace(/\.$/, ""));
  }

  function cite() {
    let node = placeInView();
    const note = (node.parentElement || node).closest(".notes > .note");
    if (note) node = document.getElementById(`${note.id}--call`);
    const page = lastBefore('.pb[id]:not([data-n=""])', node);
    const fragment = lastBefore(".fragment", node);
    const later = page && fragment && page.compareDocumentPosition(fragment) & Node.DOCUMENT_POSITION_FOLLOWING ? fragment : page || fragment;
    const label = page?.dataset.n || article.dataset.page;
    const where = [fragment && headingsAbove(fragment).join(". "), label && say("on_page", { page: label })].filter(Boolean).join(", ");
    const address = new URL(article.dataset.address, article.dataset.base || new URL(izvod.root, location.href));
    address.hash = later?.id || "";
    const place = where && `${where[0].toUpperCase()}${where.slice(1)}.`;
    const words = [document.querySelector(".citation")?.textContent || document.title, place, `URL: ${address}`];
    const area = make("textarea", { rows: 7, readonly: true, "aria-label": say("citation") }, words.filter(Boolean).join(" — "));
    const copy = make("button", { class: "action", type: "button", "aria-live": "polite", async click() {
      area.select();
      try { await navigator.clipboard.writeText(area.value); } catch { if (!document.execCommand("copy")) return; }
      copy.textContent = say("copied");
    } }, say("copy"));
    izvod.dialog(say("cite"), area, copy);
  }

  // Pressing the button must not clear the selection that says which place is meant.
  document.querySelector(".bar-view").before(make("button", {
    class: "bar-cite", title: say("cite"), click: cite, mousedown: (event) => event.preventDefault(),
  }, say("cite_short")));

  // The scan

  const scans = [...text.querySelectorAll("a.folio")];
  let pane = null;
  let shown = -1;

  function showScan(number, scroll = false) {
    if (!scans[number] || number === shown) return;
    const folio = scans[number];
    if (!pane) {
      const turn = (word, sign, step) => izvod.button(say(word), sign, () => showScan(shown + step, true));
      const controls = [turn("previous", "‹", -1), turn("next", "›", 1), izvod.button(say("close"), "×", closeScan)];
      const header = make("header", {}, make("span"), make("a", { target: "_blank" }, say("open_scan")), ...controls);
      pane = make("aside", { class: "scan", "aria-label": say("scan") }, header, make("img"));
      document.body.append(pane);
      html.classList.add("scan-open");
      scroll = true;
    }
    shown = number;
    pane.querySelector("span").textContent = folio.dataset.n ? say("on_page", { page: folio.dataset.n }) : say("scan");
    pane.querySelector("a").href = folio.href;
    Object.assign(pane.querySelector("img"), { src: folio.href, alt: folio.title });
    if (scroll) folio.parentElement.scrollIntoView();
  }

  function closeScan() {
    if (!pane) return;
    pane.remove();
    html.classList.remove("scan-open");
    scans[shown].focus();
    [pane, shown] = [null, -1];
  }

  function scanInView() {
    return Math.max(0, scans.findLastIndex((folio) => folio.parentElement.getBoundingClientRect().top < innerHeight / 3));
  }

  // The scan follows the reader's own scrolling, not the scrolling that choosing a scan causes.
  let following = false;
  for (const name of ["wheel", "touchmove", "keydown", "pointerdown"]) {
    addEventListener(name, (event) => { following = !event.target.closest?.(".scan, .folio, .apparatus"); }, { passive: true });
  }
  addEventListener("scroll", () => { if (pane && following) showScan(scanInView()); }, { passive: true });
  if (scans.length) tools.append(make("button", { class: "plain", click: () => (pane ? closeScan() : showScan(scanInView())) }, say("scans")));

  // The switches are offered on the page itself where the text has something to switch.
  for (const [name, selector] of [["regularised", ".spelling > .second"], ["variants", ".variant > .second"]]) {
    if (!text.querySelector(selector)) continue;
    const box = make("input", { type: "checkbox", change: () => izvod.choose(name, box.checked) });
    const show = () => { box.checked = html.classList.contains(name); };
    addEventListener("izvod-choice", show);
    show();
    tools.append(make("label", { class: `switch ${name}-switch` }, box, say(name)));
  }

  // A table that is wider than the page must be reachable by the keyboard, to scroll it.
  const widths = new ResizeObserver((entries) => {
    for (const { target } of entries) if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
  });
  for (const table of text.querySelectorAll(".table")) widths.observe(table);

  if (new URLSearchParams(location.search).has("q")) {
    // One after another: added scripts run as they arrive, and each of these needs the one before.
    izvod.script("assets/word-forms.js").then(() => izvod.script("assets/query.js")).then(() => izvod.script("assets/lighting.js"));
  }
})();
