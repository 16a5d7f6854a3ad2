"use strict";
// Reading one segment of the index, whose layout docs/internals/site.md describes. Only the files that are needed are loaded.

izvod.postings = (() => {
  const { load, query } = izvod;
  const HEAD = 32;
  const MOST_FILES = 200;
  const [LAST, LEADING] = [64, 28];
  const AFTER_ALL = "\u{10ffff}";
  const TURN = { field: "sp/turn", slots: [{ terms: new Set(["0"]) }] };

  class TooBroad extends Error {}

  function decode(digits) {
    const numbers = new Int32Array(digits.length);
    let count = 0;
    for (let place = 0, lead = 0; place < digits.length; place++) {
      // The digits are printable ASCII without the quotation mark and the backslash.
      const code = digits.charCodeAt(place);
      const digit = code - 33 - (code > 34) - (code > 92);
      if (digit < LAST) numbers[count++] = lead * LAST + digit;
      lead = digit < LAST ? 0 : lead * LEADING + digit - LAST + 1;
    }
    return numbers.subarray(0, count);
  }

  function rising(gaps) {
    const numbers = decode(gaps);
    for (let place = 1; place < numbers.length; place++) numbers[place] += numbers[place - 1];
    return numbers;
  }

  // The positions of a term that is not frequent. `keep` is told the frequent terms before and after each, or -1.
  function positions(digits, keep = () => true) {
    const numbers = decode(digits);
    let count = 0;
    for (let place = 0, position = 0; place < numbers.length; place++) {
      const gap = numbers[place];
      const [before, after] = [gap & 2 ? numbers[++place] : -1, gap & 1 ? numbers[++place] : -1];
      position += gap >> 2;
      if (keep(before, after)) numbers[count++] = position;
    }
    return numbers.subarray(0, count);
  }

  function inflate(base64) {
    const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
    return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).text();
  }

  function merge(lists) {
    if (lists.length === 1) return lists[0];
    const all = new Int32Array(lists.reduce((sum, list) => sum + list.length, 0));
    lists.reduce((place, list) => (all.set(list, place), place + list.length), 0);
    return all.sort();
  }

  // The place of the last item that is not greater than `value`; -1 if there is none.
  function floor(sorted, value) {
    let low = 0;
    for (let high = sorted.length; low < high;) {
      const middle = (low + high) >> 1;
      if (sorted[middle] <= value) low = middle + 1; else high = middle;
    }
    return low - 1;
  }

  const shifted = (list, by) => list.map((at) => at - by);
  const shared = (one, other) => one.filter((at) => other[floor(other, at)] === at);
  const between = (sorted, from, to) => sorted.subarray(floor(sorted, from - 1) + 1, floor(sorted, to - 1) + 1);

  // Terms are in the order of their code points, and strings compare by UTF-16 units.
  const comparable = (term) => term.replace(/[\ud800-\udfff]/g, "\uffff$&");

  // A term has a space before its ending.
  function termOf(form, endings) {
    const ending = endings.find((one) => form.endsWith(one) && form.length > one.length + 1) || "";
    return `${form.slice(0, form.length - ending.length)} ${ending}`;
  }

  // The first and last term of each run that may hold the forms in some ranges.
  function runs(ranges, endings) {
    return ranges.flatMap(([from, to]) => {
      const cuts = [1, 2, 3].filter((cut) => cut < from.length && endings.some((one) => one.startsWith(from.slice(-cut))));
      const parted = cuts.map((cut) => `${from.slice(0, -cut)} ${from.slice(-cut)}`);
      return [[from, to + AFTER_ALL], ...parted.map((start) => [start, start + AFTER_ALL])];
    });
  }

  // Where one word or phrase is in a segment. Of its frequent forms, only how often each work has them is known at first.
  class Hits {
    constructor(segment, known, frequent = []) {
      Object.assign(this, { segment, known, frequent });
      const { starts, count } = segment;
      const [firsts, counts, titled] = [new Int32Array(count + 1), new Int32Array(count), new Uint8Array(count)];
      for (let work = 0, place = floor(known, -1) + 1; work < count; work++) {
        firsts[work] = place;
        titled[work] = place < known.length && known[place] < starts[work] + HEAD;
        while (place < known.length && known[place] < starts[work + 1]) place++;
        counts[work] = place - firsts[work];
        firsts[work + 1] = place;
      }
      for (const term of frequent) {
        term.counts.forEach((number, work) => {
          counts[work] += number >> 1;
          titled[work] |= number & 1;
        });
      }
      Object.assign(this, { firsts, counts, titled });
    }

    // Whether one of a work's known positions is within `reach` of one of the other's.
    meets(other, work, reach) {
      let [mine, theirs] = [this.firsts[work], other.firsts[work]];
      while (mine < this.firsts[work + 1] && theirs < other.firsts[work + 1]) {
        const distance = this.known[mine] - other.known[theirs];
        if (Math.abs(distance) <= reach) return true;
        if (distance < 0) mine++; else theirs++;
      }
      return false;
    }

    // Every position in a work's text.
    async inText(work) {
      const [start, end] = [this.segment.starts[work] + HEAD, this.segment.starts[work + 1]];
      const rest = await this.segment.read(this.frequent.filter((term) => term.counts[work]), (from, to) => from < end && start < to);
      return merge([this.known, rest].map((list) => between(list, start, end)));
    }
  }

  class Segment {
    static async open(index, [first, count, , name]) {
      const folder = `search/terms/${name}`;
      const { terms, works, texts, blocks, frequent } = JSON.parse(await inflate(await load(`${folder}/head`)));
      const starts = rising(works).map((start) => start * HEAD);
      return Object.assign(new Segment(), { index, folder, first, count, starts, blocks, frequent, bounds: terms.map(comparable), texts: rising(texts) });
    }

    // The terms and their lists in the files that hold some runs of terms.
    async entries(wanted, most = Infinity) {
      const files = new Set();
      for (const run of wanted) {
        const [from, to] = run.map((term) => floor(this.bounds, comparable(term)));
        for (let file = Math.max(0, from); file <= to; file++) files.add(file);
      }
      if (files.size > most) throw new TooBroad();
      return (await Promise.all([...files].map((file) => load(`${this.folder}/t${file}`)))).flatMap(Object.entries);
    }

    // A slot's forms in this segment: the numbers of the frequent ones, and the lists of the others.
    async lookUp(field, slot) {
      const label = field ? `${field}:` : "";
      const fits = (term) => {
        const form = term.slice(label.length).replace(" ", "");
        const right = term.startsWith(label) && !/[:*+]/.test(form) && (!slot.from || form.length === slot.from.length);
        return right && query.fits(slot, [form]);
      };
      const { endings } = this.index;
      const wanted = slot.terms ? [...slot.terms].map((form) => Array(2).fill(termOf(form, endings))) : runs(slot.ranges, endings);
      const rare = wanted.map((run) => run.map((term) => label + term)).filter(([, last]) => !this.frequent.includes(last));
      const entries = await this.entries(rare, slot.prefix ? MOST_FILES : Infinity);
      return {
        frequent: [...this.frequent.keys()].filter((number) => fits(this.frequent[number])),
        lists: entries.filter(([term]) => fits(term)).map(([, digits]) => digits),
      };
    }

    // How often each work has a frequent term, and where the files of its positions start.
    async summary(number) {
      const file = `${this.folder}/f${number}`;
      const [counts, starts] = await load(file);
      return { file, counts: decode(await inflate(counts)), bounds: [...rising(starts), Infinity] };
    }

    // The positions of frequent terms. A file is loaded only if the positions that it spans are `wanted`.
    async read(summaries, wanted = () => true) {
      return merge(await Promise.all(summaries.flatMap(({ file, bounds }) => {
        const parts = [...bounds.keys()].slice(0, -1).filter((part) => wanted(bounds[part], bounds[part + 1]));
        return parts.map(async (part) => rising(await load(`${file}-${part}`)));
      })));
    }

    // Where one word is followed by another, each as `lookUp` gives it.
    async adjacent(one, other) {
      const names = one.frequent.flatMap((first) => other.frequent.map((second) => `+${first}+${second}`));
      const pairs = (await this.entries(names.map((name) => [name, name]))).filter(([term]) => names.includes(term));
      const where = ({ lists }, keep) => merge(lists.map((digits) => positions(digits, keep)));
      return merge([
        ...pairs.map(([, digits]) => rising(digits)),
        where(one, (_, after) => other.frequent.includes(after)),
        shifted(where(other, (before) => one.frequent.includes(before)), 1),
        shared(where(one), shifted(where(other), 1)),
      ]);
    }

    // A speaker is found at the first word of each speech. The index has a name, then a turn, then the speech.
    async find(leaf) {
      const isSpeaker = leaf.field === query.SPEAKER;
      if (!isSpeaker && !leaf.speakers?.length) return this.findWords(leaf);
      const everywhere = (one) => this.findWords(one).then(async ({ known, frequent }) => merge([known, await this.read(frequent)]));
      const [turns, own, ...names] = await Promise.all([TURN, leaf, ...leaf.speakers || []].map(everywhere));
      const speeches = (positions) => new Set(positions.map((at) => floor(turns, at) + 1));
      if (isSpeaker) return new Hits(this, Int32Array.from(speeches(own), (turn) => turns[turn] + 1));
      const wanted = speeches(merge(names));
      return new Hits(this, own.filter((at) => {
        const turn = floor(turns, at);
        return wanted.has(turn) && floor(this.starts, turns[turn]) === floor(this.starts, at);
      }));
    }

    async findWords({ field, slots }) {
      if (slots.length === 1) return this.findWord(field, slots[0]);
      const words = await Promise.all(slots.map((slot) => this.lookUp(field, slot)));
      const starts = await Promise.all(words.slice(1).map(async (word, place) => shifted(await this.adjacent(words[place], word), place)));
      return new Hits(this, starts.reduce(shared));
    }

    // A broad beginning is kept among the frequent terms, with an asterisk.
    async findWord(field, slot) {
      const broad = ([from]) => (slot.prefix && !field ? this.frequent.indexOf(`${from}*`) : -1);
      const { frequent, lists } = await this.lookUp(field, { ...slot, ranges: slot.ranges?.filter((range) => broad(range) < 0) });
      const numbers = [...frequent, ...(slot.ranges || []).map(broad).filter((number) => number >= 0)];
      const summaries = await Promise.all(numbers.map((number) => this.summary(number)));
      return new Hits(this, merge(lists.map((digits) => positions(digits))), summaries);
    }

    // The file of text that holds a position, the position at which it starts, and the first work of its block.
    async text(position) {
      const file = floor(this.texts, position);
      const [block, firstFile, firstWork] = this.blocks.findLast(([, number]) => number <= file);
      return { base: this.texts[file], firstWork, ...await load(`search/texts/${block}/${file - firstFile}`) };
    }
  }

  return { Segment, TooBroad, floor };
})();
