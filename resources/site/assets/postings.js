"use strict";
// Reading one segment of the index, whose layout docs/internals/site.md describes. Only the files that are needed are loaded.

izvod.postings = (() => {
  const { load, query } = izvod;
  const HEAD = 32;
  const MOST_FILES = 60;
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

  // A term's positions, less `offset`. With `after`, only where it follows a common word for which that is true.
  function positions(digits, { offset = 0, after }) {
    const numbers = decode(digits);
    let count = 0;
    for (let place = 0, position = -offset; place < numbers.length; place++) {
      position += numbers[place] >> 1;
      const before = numbers[place] & 1 ? numbers[++place] : -1;
      if (!after || (before >= 0 && after[before])) numbers[count++] = position;
    }
    return numbers.subarray(0, count);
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

  const between = (sorted, from, to) => sorted.subarray(floor(sorted, from - 1) + 1, floor(sorted, to - 1) + 1);

  // Terms are in the order of their code points, and strings compare by UTF-16 units.
  const comparable = (term) => term.replace(/[\ud800-\udfff]/g, "\uffff$&");

  // The first and last term of each run that may hold a slot's forms. A term has a space before its ending.
  function runs(slot, endings) {
    if (slot.terms) {
      return [...slot.terms].map((form) => {
        const ending = endings.find((one) => form.endsWith(one) && form.length > one.length + 1) || "";
        return Array(2).fill(`${form.slice(0, form.length - ending.length)} ${ending}`);
      });
    }
    return slot.ranges.flatMap(([from, to]) => {
      const cuts = [1, 2, 3].filter((cut) => cut < from.length && endings.some((one) => one.startsWith(from.slice(-cut))));
      const parted = cuts.map((cut) => `${from.slice(0, -cut)} ${from.slice(-cut)}`);
      return [[from, to + AFTER_ALL], ...parted.map((start) => [start, start + AFTER_ALL])];
    });
  }

  const isFrequent = ({ postings }) => typeof postings !== "string";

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
      for (const { postings } of frequent) {
        decode(postings.counts).forEach((number, work) => {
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
      const rest = await this.segment.read(this.frequent, (from, to) => this.counts[work] && from < end && start < to);
      return merge([this.known, rest].map((list) => between(list, start, end)));
    }
  }

  class Segment {
    static async open(index, [first, count]) {
      const folder = `search/terms/${first}`;
      const { terms, works, texts, blocks } = await load(`${folder}/head`);
      const starts = rising(works).map((start) => start * HEAD);
      return Object.assign(new Segment(), { index, folder, first, count, starts, blocks, bounds: terms.map(comparable), texts: rising(texts) });
    }

    // A source of positions for each of a slot's forms that the segment has.
    async lookUp(field, slot) {
      const label = field ? `${field}:` : "";
      const files = new Set();
      for (const run of runs(slot, this.index.endings)) {
        const [from, to] = run.map((term) => floor(this.bounds, comparable(label + term)));
        for (let file = Math.max(0, from); file <= to; file++) files.add(file);
      }
      if (slot.prefix && files.size > MOST_FILES) throw new TooBroad();
      const loaded = await Promise.all([...files].map((file) => load(`${this.folder}/t${file}`)));
      return loaded.flatMap(Object.entries).filter(([term]) => {
        const form = term.slice(label.length).replace(" ", "");
        const right = term.startsWith(label) && !form.includes(":") && (!slot.from || form.length === slot.from.length);
        return right && query.fits(slot, [form]);
      }).map(([, postings]) => ({ postings }));
    }

    // The positions of these sources. A frequent term's file is loaded only if the positions it spans are `wanted`.
    async read(sources, wanted = () => true) {
      return merge(await Promise.all(sources.flatMap((source) => {
        if (!isFrequent(source)) return [positions(source.postings, source)];
        const bounds = [...rising(source.postings.starts), this.starts[this.count]].map((at) => at - (source.offset || 0));
        const files = [...bounds.keys()].slice(0, -1).filter((file) => wanted(bounds[file], bounds[file + 1]));
        return files.map(async (file) => positions(await load(`${this.folder}/p${source.postings.file + file}`), source));
      })));
    }

    // The sources that say where a phrase would start, by one of its words. A common word's positions are many, and
    // are not needed: the next word's say where they follow it.
    async sources(field, slots, offset) {
      const [slot, next] = slots.slice(offset);
      const { common } = this.index;
      const after = common.map((word) => !field && !!next && !!slot.terms?.has(word));
      const told = after.includes(true);
      const rest = told ? { terms: new Set([...slot.terms].filter((form) => !common.includes(form))) } : slot;
      const [own, following] = await Promise.all([this.lookUp(field, rest), told ? this.lookUp(field, next) : []]);
      return [...own.map((one) => ({ ...one, offset })), ...following.map((one) => ({ ...one, offset: offset + 1, after }))];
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
      const words = await Promise.all(slots.map((_, offset) => this.sources(field, slots, offset)));
      if (words.length === 1) return new Hits(this, await this.read(words[0].filter((one) => !isFrequent(one))), words[0].filter(isFrequent));
      // The rarest words first, so that the frequent ones are loaded only where there is still hope.
      const cost = (sources) => sources.filter(isFrequent).reduce((sum, { postings }) => sum + postings.starts.length, 0);
      words.sort((one, other) => cost(one) - cost(other));
      let starts = await this.read(words[0]);
      for (const sources of words.slice(1)) {
        const list = await this.read(sources, (from, to) => between(starts, from, to).length);
        starts = starts.filter((start) => list[floor(list, start)] === start);
      }
      return new Hits(this, starts);
    }

    // The file of text that holds a position, and the position at which it starts.
    async text(position) {
      const file = floor(this.texts, position);
      const [block, firstFile] = this.blocks.findLast(([, number]) => number <= file);
      return { base: this.texts[file], ...await load(`search/texts/${block}/${file - firstFile}`) };
    }
  }

  return { Segment, TooBroad, floor };
})();
