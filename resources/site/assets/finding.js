"use strict";
// Running a query: which works it finds, in what order, and where in each.

izvod.finding = (() => {
  const { load, query, forms, postings } = izvod;
  const NEAR = 12;
  const NOT_FOUND = -1;

  function holds(node, work, hits) {
    if (node.slots) return hits.get(node).counts[work] > 0;
    if (node.not) return !holds(node.not, work, hits);
    return node.all ? node.all.every((inner) => holds(inner, work, hits)) : node.any.some((inner) => holds(inner, work, hits));
  }

  // In a large edition nearly every work has the common words, and they would crowd out the places of the others.
  function withoutCommon(node, common, skipped) {
    if (!node.all) return node;
    const idle = ({ slots, field, quoted, speakers }) => slots?.length === 1 && !field && !speakers.length && !quoted && !slots[0].prefix && common.includes(forms.fold(slots[0].word));
    const kept = node.all.filter((inner) => !idle(inner)).map((inner) => withoutCommon(inner, common, skipped));
    if (!kept.some((inner) => !inner.not)) return node;
    skipped.push(...node.all.filter(idle).map((inner) => inner.slots[0].word));
    return query.group("all", kept);
  }

  // BM25, with more for a word of the title and for words that stand together.
  function score(work, length, terms) {
    let sum = 0;
    let previous = null;
    for (const { field, weight, hits } of terms) {
      const count = hits.counts[work];
      if (!count) continue;
      if (field) sum += weight;
      else {
        const often = (2.2 * count) / (count + 1.2 * (0.4 + 0.6 * length));
        sum += weight * (often + 2 * hits.titled[work] + (previous?.meets(hits, work, NEAR) ? 1.5 : 0));
        previous = hits;
      }
    }
    return sum;
  }

  // A work's hits in the text, gathered into places; those where more of the query's words meet come first.
  async function places(work, leaves, hits) {
    const lists = await Promise.all(leaves.map(async (leaf) => Array.from(await hits.get(leaf).inText(work), (at) => [at, leaf])));
    const [found, lit] = [[], new Set()];
    for (const [at, leaf] of lists.flat().sort((one, other) => one[0] - other[0])) {
      if (!found.length || at > found.at(-1).at + NEAR) found.push({ at, lit, leaves: new Set() });
      leaf.slots.forEach((_, offset) => lit.add(at + offset));
      found.at(-1).leaves.add(leaf);
    }
    return found.sort((one, other) => other.leaves.size - one.leaves.size);
  }

  // Few results are ever looked at, so picking each is quicker than sorting them all.
  function* bestFirst(scores, searched, wanted) {
    const words = wanted.filter((leaf) => !leaf.field);
    const shown = words.length ? words : wanted.filter((leaf) => leaf.field === query.SPEAKER);
    for (;;) {
      let best = 0;
      for (let number = 1; number < scores.length; number++) if (scores[number] > scores[best]) best = number;
      if (!(scores[best] > NOT_FOUND)) return;
      scores[best] = NOT_FOUND;
      const { segment, hits } = searched.findLast((one) => one.segment.first <= best);
      const work = best - segment.first;
      yield { segment, work, places: () => places(work, shown, hits) };
    }
  }

  // `scope` lists runs of works, each as [first, last]. `results` is an iterator.
  async function search(asked, scope) {
    const index = await load("search/index");
    const skipped = [];
    query.confine(asked);
    const node = index.large ? withoutCommon(asked, index.common, skipped) : asked;
    const [works, positions] = [1, 2].map((column) => index.segments.reduce((sum, segment) => sum + segment[column], 0));
    const inScope = new Uint8Array(works);
    for (const [first, last] of scope || [[0, works]]) inScope.fill(1, first, last + 1);
    const [every, wanted] = [query.leaves(node, true), query.leaves(node)];
    const reached = index.segments.filter(([first, count]) => inScope.subarray(first, first + count).includes(1));
    const [, ...segments] = await Promise.all([query.expand(node), ...reached.map((one) => postings.Segment.open(index, one))]);
    const searched = await Promise.all(segments.map(async (segment) => (
      { segment, hits: new Map(await Promise.all(every.map(async (leaf) => [leaf, await segment.find(leaf)]))) }
    )));

    const weights = wanted.map((leaf) => {
      const holders = searched.reduce((sum, { hits }) => hits.get(leaf).counts.reduce((some, count) => some + (count > 0), sum), 0);
      return Math.log(1 + (works - holders + 0.5) / (holders + 0.5));
    });
    const scores = new Float64Array(works).fill(NOT_FOUND);
    let count = 0;
    for (const { segment, hits } of searched) {
      const { first, starts } = segment;
      const terms = wanted.map((leaf, place) => ({ field: leaf.field, weight: weights[place], hits: hits.get(leaf) }));
      for (let work = 0; work < segment.count; work++) {
        if (!inScope[first + work] || !holds(node, work, hits)) continue;
        scores[first + work] = score(work, ((starts[work + 1] - starts[work]) * works) / positions, terms);
        count++;
      }
    }
    return { count, skipped, results: bestFirst(scores, searched, wanted) };
  }

  return { search };
})();
