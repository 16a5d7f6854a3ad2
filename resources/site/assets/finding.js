"use strict";
// Running a query on the index, whose layout docs/edition.md describes. Only the files that hold its words are loaded.

izvod.finding = (() => {
  const { load, query } = izvod;
  const HEAD = 32;
  const MOST_FILES = 60;
  const NEAR = 12;
  const DIGITS = new Uint8Array(128);
  [..."ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"].forEach((digit, value) => { DIGITS[digit.charCodeAt(0)] = value; });
  const COMMON = new Set("и в во не на с со а но к о у из за по от до же ли бы что как то".split(" "));

  class TooBroad extends Error {}

  function decode(digits, into = []) {
    for (let place = 0, sum = 0, scale = 1; place < digits.length; place++) {
      const digit = DIGITS[digits.charCodeAt(place)];
      sum += (digit & 31) * scale;
      scale = digit & 32 ? scale * 32 : 1;
      if (scale === 1) into.push(sum);
    }
    return into;
  }

  // Each bound starts with a digit: how many letters it shares with the one before.
  function unabridge(bounds) {
    let last = "";
    return bounds.split(" ").map((bound) => (last = [...last].slice(0, +bound[0]).join("") + bound.slice(1)));
  }

  // The place of the last item that is not greater than `value`; -1 if there is none.
  function floor(sorted, value) {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sorted[middle] <= value) low = middle + 1; else high = middle;
    }
    return low - 1;
  }

  const isCommon = (slot) => !!slot.word && !slot.prefix && COMMON.has(izvod.forms.fold(slot.word));

  class Segment {
    static async open(number, [first, count]) {
      const head = await load(`search/${number}/head`);
      head.decoded ||= { bounds: unabridge(head.terms), starts: decode(head.works).map((start) => start * HEAD), texts: decode(head.texts) };
      return Object.assign(new Segment(), { number, first, count }, head.decoded);
    }

    async positions(field, slot) {
      const before = field ? `${field}:` : "";
      const files = new Set();
      for (const [from, to] of slot.ranges || [...slot.terms].map((term) => [term, term])) {
        for (let file = Math.max(0, floor(this.bounds, before + from)); file <= floor(this.bounds, before + to); file++) files.add(file);
      }
      if (slot.prefix && files.size > MOST_FILES) throw new TooBroad();
      const found = [];
      for (const terms of await Promise.all([...files].map((file) => load(`search/${this.number}/t${file}`)))) {
        for (const [term, digits] of Object.entries(terms)) {
          const bare = term.slice(before.length);
          const right = term.startsWith(before) && !bare.includes(":") && (!slot.from || bare.length === slot.from.length);
          if (right && query.fits(slot, [bare])) decode(digits, found);
        }
      }
      return Int32Array.from(found).sort();
    }

    // Where a leaf's phrase starts, by work. Its commonest words are loaded last, and only if there is still hope.
    async matches({ field, slots }) {
      let starts = null;
      for (const common of [false, true]) {
        const offsets = [...slots.keys()].filter((offset) => isCommon(slots[offset]) === common);
        if (starts?.length === 0) break;
        const lists = await Promise.all(offsets.map((offset) => this.positions(field, slots[offset])));
        lists.forEach((list, place) => {
          const offset = offsets[place];
          starts = starts ? starts.filter((start) => list[floor(list, start + offset)] === start + offset) : list.map((at) => at - offset);
        });
      }
      const byWork = new Map();
      for (let from = 0; from < starts.length;) {
        const work = floor(this.starts, starts[from]);
        const to = Math.max(from + 1, floor(starts, (this.starts[work + 1] ?? Infinity) - 1) + 1);
        byWork.set(work, starts.subarray(from, to));
        from = to;
      }
      return byWork;
    }

    async text(position) {
      const file = floor(this.texts, position);
      return { base: this.texts[file], ...await load(`search/${this.number}/p${file}`) };
    }
  }

  function holds(node, work, found) {
    if (node.slots) return found.get(node).has(work);
    if (node.not) return !holds(node.not, work, found);
    return node.all ? node.all.every((inner) => holds(inner, work, found)) : node.any.some((inner) => holds(inner, work, found));
  }

  // In a large edition the commonest words would cost more than all the rest, and nearly every work has them.
  function withoutCommon(node, skipped) {
    if (!node.all) return node;
    const idle = (inner) => inner.slots?.length === 1 && !inner.field && !inner.quoted && isCommon(inner.slots[0]);
    const kept = node.all.filter((inner) => !idle(inner)).map((inner) => withoutCommon(inner, skipped));
    if (!kept.some((inner) => !inner.not)) return node;
    skipped.push(...node.all.filter(idle).map((inner) => inner.slots[0].word));
    return query.group("all", kept);
  }

  // A work's hits in the text, gathered into places; those where more of the query's words meet come first.
  function places({ segment, work, hits }) {
    const start = segment.starts[work] + HEAD;
    const all = hits.flatMap(([leaf, starts]) => (leaf.field ? [] : [...starts].filter((at) => at >= start).map((at) => [at, leaf])));
    const [found, lit] = [[], new Set()];
    for (const [at, leaf] of all.sort((one, other) => one[0] - other[0])) {
      if (!found.length || at > found.at(-1).at + NEAR) found.push({ at, lit, leaves: new Set() });
      leaf.slots.forEach((_, offset) => lit.add(at + offset));
      found.at(-1).leaves.add(leaf);
    }
    return found.sort((one, other) => other.leaves.size - one.leaves.size);
  }

  // BM25, with more for a word of the title and for words that stand together.
  function rank(results, wanted, spread, index) {
    const works = index.segments.reduce((sum, segment) => sum + segment[1], 0);
    const usual = index.segments.reduce((sum, segment) => sum + segment[2], 0) / works;
    const weights = new Map(wanted.map((leaf) => [leaf, Math.log(1 + (works - spread.get(leaf) + 0.5) / (spread.get(leaf) + 0.5))]));
    for (const result of results) {
      const { segment, work, hits } = result;
      const length = segment.starts[work + 1] - segment.starts[work];
      let previous = null;
      for (const [leaf, starts] of hits) {
        const often = leaf.field ? 1 : (2.2 * starts.length) / (starts.length + 1.2 * (0.4 + (0.6 * length) / usual));
        const titled = !leaf.field && starts[0] < segment.starts[work] + HEAD;
        const together = previous?.some((at) => starts[floor(starts, at + NEAR)] >= at - NEAR);
        result.score += weights.get(leaf) * (often + (titled ? 2 : 0) + (together ? 1.5 : 0));
        if (!leaf.field) previous = starts;
      }
    }
    results.sort((one, other) => other.score - one.score);
  }

  // `scope` lists runs of works, each as [first, last].
  async function search(asked, scope) {
    const index = await load("search/index");
    const skipped = [];
    const node = index.segments.length > 2 ? withoutCommon(asked, skipped) : asked;
    const reaches = (first, last) => !scope || scope.some(([from, to]) => from <= last && first <= to);
    const numbers = [...index.segments.keys()].filter((n) => reaches(index.segments[n][0], index.segments[n][0] + index.segments[n][1] - 1));
    const [segments] = await Promise.all([Promise.all(numbers.map((n) => Segment.open(n, index.segments[n]))), query.expand(node)]);
    const [every, wanted] = [query.leaves(node, true), query.leaves(node)];
    const spread = new Map(every.map((leaf) => [leaf, 0]));
    const results = (await Promise.all(segments.map(async (segment) => {
      const found = new Map(await Promise.all(every.map(async (leaf) => [leaf, await segment.matches(leaf)])));
      for (const [leaf, byWork] of found) spread.set(leaf, spread.get(leaf) + byWork.size);
      const works = [...Array(segment.count).keys()].filter((work) => holds(node, work, found) && reaches(segment.first + work, segment.first + work));
      const hits = (work) => wanted.map((leaf) => [leaf, found.get(leaf).get(work)]).filter(([, starts]) => starts);
      return works.map((work) => ({ segment, work, hits: hits(work), score: 0 }));
    }))).flat();
    rank(results, wanted, spread, index);
    return { results, skipped };
  }

  return { search, places, floor, TooBroad };
})();
