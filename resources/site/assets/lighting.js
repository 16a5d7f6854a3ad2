"use strict";
// Lights the words of a search in a work's text, and steps from one match to the next.

(async () => {
  const { make, say, query, forms } = izvod;
  const asked = new URLSearchParams(location.search);
  const text = document.querySelector("article .text");
  const UNREAD = ".note-call, .ref.t-note, .note-mark, .label, .linked, .repeated, .between, .witnessed, .series .key, .series .lemma, .siglum, .remark, .series.commentary, math";

  // The page's text as one string, so that a word is found across the tags inside it. Second readings follow the rest.
  function read() {
    const walker = document.createTreeWalker(text, NodeFilter.SHOW_TEXT);
    const [main, second] = [[], []];
    while (walker.nextNode()) {
      const parent = walker.currentNode.parentElement;
      if (!parent.closest(UNREAD)) (parent.closest(".second") ? second : main).push(walker.currentNode);
    }
    let [whole, owner] = ["", null];
    const nodes = [...main, ...second].map((node) => {
      const own = node.parentElement.closest(".second, p, td, th, li, div, .head");
      whole += (own === owner ? "" : " ") + node.data;
      owner = own;
      return { node, start: whole.length - node.length, marks: [] };
    });
    return { nodes, words: [...whole.matchAll(forms.WORD)] };
  }

  function light(nodes, matches, words) {
    let first = 0;
    for (const match of matches) {
      const [from, last] = [words[match.at].index, words[match.at + match.length - 1]];
      const to = last.index + last[0].length;
      while (nodes[first].start + nodes[first].node.length <= from) first++;
      for (let place = first; nodes[place]?.start < to; place++) {
        const { node, start, marks } = nodes[place];
        marks.unshift([Math.max(0, from - start), Math.min(node.length, to - start), match]);
      }
    }
    for (const { node, marks } of nodes) {
      for (const [from, to, match] of marks) {
        if (!node.data.slice(from, to).trim()) continue;
        const range = new Range();
        range.setStart(node, from);
        range.setEnd(node, to);
        const mark = make("mark");
        range.surroundContents(mark);
        match.marks.push(mark);
        mark.closest(".second")?.parentElement.classList.add("shown");
      }
    }
  }

  const node = query.parse(asked.get("q"), (await izvod.load("search/index")).fields);
  await query.expand(node);
  const leaves = query.leaves(node).filter((leaf) => !leaf.field).sort((one, other) => other.slots.length - one.slots.length);
  const { nodes, words } = read();
  const spelt = new Map();
  const spellings = (word) => spelt.get(word) || spelt.set(word, forms.spellings(word)).get(word);
  const matches = [];
  for (let at = 0; at < words.length; at++) {
    const leaf = leaves.find(({ slots }) => slots.every((slot, offset) => words[at + offset] && query.fits(slot, spellings(words[at + offset][0]))));
    if (!leaf) continue;
    matches.push({ at, length: leaf.slots.length, marks: [] });
    at += leaf.slots.length - 1;
  }
  if (!matches.length) return;
  light(nodes, matches, words);
  const follows = (one, other) => one.compareDocumentPosition(other) & Node.DOCUMENT_POSITION_FOLLOWING;
  matches.sort((one, other) => (follows(one.marks[0], other.marks[0]) ? -1 : 1));

  const counter = make("span", { role: "status" });
  let current = 0;
  function show(number) {
    for (const mark of matches[current].marks) mark.classList.remove("current");
    current = (number + matches.length) % matches.length;
    for (const mark of matches[current].marks) mark.classList.add("current");
    const [mark] = matches[current].marks;
    (mark.offsetParent ? mark : mark.closest(".choice") || mark).scrollIntoView({ block: "center" });
    counter.textContent = say("hits", { number: current + 1, count: matches.length });
  }

  function close() {
    bar.remove();
    for (const mark of text.querySelectorAll("mark")) mark.replaceWith(...mark.childNodes);
  }

  const step = (word, sign, by) => izvod.button(say(word), sign, () => show(current + by));
  const bar = make("aside", { class: "hits", "aria-label": say("search") }, counter, step("previous", "‹", -1), step("next", "›", 1), izvod.button(say("close"), "×", close));
  document.body.append(bar);

  // A result names the page or fragment, and the words that follow the match.
  const anchor = izvod.target(location.hash);
  const near = forms.words(asked.get("near") || "");
  const afterAnchor = (match) => !anchor || follows(anchor, match.marks[0]);
  const isMeant = (match) => afterAnchor(match) && near.every((word, offset) => words[match.at + offset]?.[0] === word);
  await document.fonts.ready;
  show([matches.findIndex(isMeant), matches.findIndex(afterAnchor), 0].find((number) => number >= 0));
})();
