"use strict";
// A work with variants: the chosen witness kept in the address, and two witnesses side by side.
// Reading one witness needs no script: the page's own style sheet follows the first list.

(() => {
  const { make } = izvod;
  const article = document.querySelector("article");
  const text = article.querySelector(".text");
  const lists = [...article.querySelectorAll(".witnesses select")];
  const [first, second] = lists;
  const TOKEN = /[\p{L}\p{N}\p{M}]+|\S/gu;
  const MOST_COMPARED = 250_000; // pairs of words; longer readings are lit whole
  let sides = null;
  const copied = new WeakMap(); // from a block of the text to its first side

  // A copy of a block as one witness has it.
  function asReadBy(block, witness) {
    const copy = block.cloneNode(true);
    for (const named of [copy, ...copy.querySelectorAll("[id]")]) named.removeAttribute("id");
    for (const call of copy.querySelectorAll(".entry-call, .backlink-call, .series")) call.remove();
    for (const app of [copy, ...copy.querySelectorAll(".app")].filter((one) => one.matches(".app"))) {
      const own = app.querySelector(`:scope > [data-wit~="${witness}"]`);
      for (const form of app.querySelectorAll(own ? ":scope > :is(.lem, .witnessed)" : ":scope > .witnessed")) {
        if (form !== own) form.remove();
      }
      own?.classList.remove("witnessed");
      app.classList.replace("app", "place");
    }
    return copy;
  }

  function tokens(element) {
    const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
    const found = [];
    while (walker.nextNode()) {
      const node = walker.currentNode;
      for (const { 0: word, index } of node.data.matchAll(TOKEN)) found.push({ node, word, index });
    }
    return found;
  }

  // The tokens of each list that are not in their longest common subsequence.
  function unshared(one, other) {
    if (one.length * other.length > MOST_COMPARED) return [one, other];
    const longest = Array.from({ length: one.length + 1 }, () => new Uint16Array(other.length + 1));
    for (let i = one.length - 1; i >= 0; i--) {
      for (let j = other.length - 1; j >= 0; j--) {
        longest[i][j] = one[i].word === other[j].word ? longest[i + 1][j + 1] + 1 : Math.max(longest[i + 1][j], longest[i][j + 1]);
      }
    }
    const own = [[], []];
    for (let i = 0, j = 0; i < one.length || j < other.length;) {
      if (one[i]?.word === other[j]?.word) [i, j] = [i + 1, j + 1];
      else if (j === other.length || (i < one.length && longest[i + 1][j] >= longest[i][j + 1])) own[0].push(one[i++]);
      else own[1].push(other[j++]);
    }
    return own;
  }

  function lightDifferences(copies) {
    const outermost = (copy) => (copy.matches(".place") ? [copy] : [...copy.querySelectorAll(".place:not(.place .place)")]);
    const [left, right] = copies.map(outermost);
    left.forEach((place, number) => {
      const places = [place, right[number]];
      if (place.textContent === places[1].textContent) return;
      const own = unshared(...places.map(tokens));
      places.forEach((one, side) => one.classList.toggle("lacking", !one.textContent.trim() && own[1 - side].length > 0));
      for (const { node, word, index } of own.flat().reverse()) {
        const range = new Range();
        range.setStart(node, index);
        range.setEnd(node, index + word.length);
        range.surroundContents(make("mark"));
      }
    });
  }

  function sideBySide() {
    const names = lists.map((list) => make("div", { class: "name" }, list.selectedOptions[0].text));
    const rows = [...text.children].filter((block) => !block.matches(".series, .notes, .linked, .pb, .other-page")).map((block) => {
      const copies = lists.map((list) => asReadBy(block, list.value));
      lightDifferences(copies);
      copied.set(block, copies[0]);
      return copies.map((copy) => make("div", { class: "side" }, copy));
    });
    return make("div", { class: "text sides", lang: text.lang || false }, ...names, ...rows.flat());
  }

  function show() {
    sides?.remove();
    sides = second.value ? sideBySide() : null;
    if (sides) text.after(sides);
    document.documentElement.classList.toggle("comparing", !!sides);
    // The work's other parts open with the same choice.
    const own = article.dataset.address.replace(/\.html$/, "");
    const parts = [...document.querySelectorAll(".turn a, .contents a")].filter((link) => link.href.includes(own) && !link.getAttribute("href").startsWith("#"));
    for (const link of parts) link.href = withChoice(link.href);
    history.replaceState(null, "", withChoice(location.href));
  }

  function withChoice(href) {
    const address = new URL(href);
    for (const list of lists) {
      if (list.selectedIndex) address.searchParams.set(list.name, list.selectedOptions[0].dataset.id);
      else address.searchParams.delete(list.name);
    }
    return address;
  }

  const asked = new URLSearchParams(location.search);
  for (const list of lists) {
    list.selectedIndex = Math.max(0, [...list.options].findIndex((option) => option.dataset.id === asked.get(list.name)));
    list.addEventListener("change", show);
  }
  if (first.selectedIndex || second.selectedIndex) show();

  // The places that links lead to are in the single text, which is hidden while two are compared.
  function followLink() {
    const place = sides && izvod.target(location.hash)?.closest("article > .text:not(.sides) > *");
    if (!place || !text.contains(place)) return;
    if (!copied.has(place)) {
      second.selectedIndex = 0;
      show();
    }
    (sides ? copied.get(place) : izvod.target(location.hash)).scrollIntoView();
  }
  followLink();
  addEventListener("hashchange", followLink);
})();
