"use strict";
// A query as a tree: {any}, {all} and {not} over leaves. A leaf is a field ("" for the text) and a row of slots, one for
// each word of a phrase. Whatever is typed gives some query; stray brackets and operators are passed over.
// The repository's `query.py` reads the same language.

izvod.query = (() => {
  const { forms } = izvod;
  const TOKEN = /([-−](?=\S))?(?:([\p{L}\p{N}_.]+):(?=\S))?(?:(=?)(?:"((?:[^"]|"")*)"?|«([^»]*)»?|[“„]([^“”]*)[“”]?)|([()])|([^\s()"«»“”„]+))/gu;
  const PIECE = new RegExp(`(=?)(${forms.WORD.source})(\\*?)`, "gu");
  const OPERATORS = new Map([["AND", "and"], ["И", "and"], ["OR", "or"], ["ИЛИ", "or"], ["|", "or"], ["NOT", "not"], ["НЕ", "not"]]);
  const DEEPEST = 30;
  const SPEAKER = "sp/who";

  function leaf(field, words, quoted) {
    const years = field && words.match(/^(\d{4})(?:\.\.|[-–—])(\d{4})$/);
    const slots = years ? [{ from: years[1], to: years[2] }]
      : [...words.matchAll(PIECE)].map(([, exact, word, star]) => ({ word, exact: !!exact, prefix: !!star }));
    return slots.length ? { field, slots, quoted } : null;
  }

  function group(kind, members) {
    const present = members.filter(Boolean);
    return present.length > 1 ? { [kind]: present } : present[0] || null;
  }

  // `names` gives the field for each word that may stand before a colon.
  function parse(text, names, everyField = "") {
    const tokens = [...text.matchAll(TOKEN)].map(([, minus, name, exact, straight, angled, curly, bracket, word]) => {
      const quoted = straight ?? angled ?? curly;
      const phrase = exact ? quoted.replace(forms.WORD, "=$&") : quoted;
      const key = name?.toLowerCase().replaceAll("ё", "е").replace(/[_-]/g, "");
      const field = key && Object.hasOwn(names, key) ? names[key] : "";
      const words = `${name && !field ? `${name} ` : ""}${phrase ?? word ?? ""}`;
      return { minus, field, words, quoted: phrase !== undefined, sign: bracket || (!name && OPERATORS.get(word)) };
    });
    let place = 0;

    function single(field, depth) {
      const token = tokens[place++];
      let node = null;
      if (token.sign === "(" && depth < DEEPEST) {
        node = alternatives(token.field || field, depth + 1);
        place++;
      } else if (token.sign === "not" && depth < DEEPEST && tokens[place] && tokens[place].sign !== ")") {
        node = single(field, depth + 1);
        node &&= { not: node };
      } else if (!token.sign) node = leaf(token.field || field, token.words, token.quoted);
      return node && token.minus ? { not: node } : node;
    }

    function alternatives(field, depth) {
      const rows = [[]];
      while (tokens[place] && !(depth && tokens[place].sign === ")")) {
        if (tokens[place].sign === "or") rows.push([]);
        rows.at(-1).push(single(field, depth));
      }
      return group("any", rows.map((row) => group("all", row)));
    }

    return alternatives(everyField, 0);
  }

  function leaves(node, withExcluded = false) {
    if (!node || (node.not && !withExcluded)) return [];
    return node.slots ? [node] : (node.any || node.all || [node.not]).flatMap((inner) => leaves(inner, withExcluded));
  }

  // The speakers that a node names, if it does nothing else.
  function speakersIn(node) {
    if (node.slots || node.not) return node.field === SPEAKER ? [node] : [];
    const named = (node.any || node.all).map(speakersIn);
    return named.every((some) => some.length) ? named.flat() : [];
  }

  // A speaker confines the words that stand beside it: each such leaf is given its `speakers`.
  function confine(node, speakers = []) {
    const own = node.all ? node.all.flatMap(speakersIn) : [];
    if (!node.slots) for (const inner of node.any || node.all || [node.not]) confine(inner, own.length ? own : speakers);
    else if (!node.field) node.speakers = speakers;
  }

  // Give each slot what it stands for: a set of terms, or ranges of them.
  function expand(node) {
    return Promise.all(leaves(node, true).flatMap((one) => one.slots).map(async (slot) => {
      if (slot.from) slot.ranges = [[slot.from, slot.to]];
      else if (slot.prefix) {
        slot.ranges = forms.starts(slot.word).map((first) => [first, `${first}\uffff`]);
      } else slot.terms = slot.exact ? new Set(forms.spellings(slot.word)) : await forms.of(slot.word);
    }));
  }

  function fits(slot, spellings) {
    return spellings.some((term) => (slot.terms ? slot.terms.has(term) : slot.ranges.some(([from, to]) => from <= term && term <= to)));
  }

  return { SPEAKER, parse, group, leaves, confine, expand, fits };
})();
