"use strict";
// The search form and its results. The address holds the whole query, so a search can be bookmarked.

(() => {
  const { make, say, query, postings, finding, forms } = izvod;
  const WORKS_AT_ONCE = 10;
  const AROUND = [10, 18];
  const form = document.querySelector("form.search");
  const status = document.querySelector(".status");
  const list = document.querySelector(".results");
  const asked = new URLSearchParams(location.search);
  const field = (name) => form.elements.namedItem(name);

  async function snippet({ segment }, uid, place) {
    const { base, passages } = await segment.text(place.at);
    const [offset, text, part, anchor, fragment, page, speaker] = passages[postings.floor(passages.map(([at]) => base + at), place.at)];
    const start = base + offset;
    const words = [...text.matchAll(forms.WORD)];
    const at = Math.min(place.at - start, words.length - 1);
    const [first, last] = [Math.max(0, at - AROUND[0]), Math.min(words.length - 1, at + AROUND[1])];
    const pieces = [first ? "…" : ""];
    let done = first ? words[first].index : 0;
    for (let number = first; number <= last; number++) {
      const { index, 0: word } = words[number];
      pieces.push(text.slice(done, index), place.lit.has(start + number) ? make("mark", {}, word) : word);
      done = index + word.length;
    }
    pieces.push(last + 1 < words.length ? "…" : text.slice(done).replace(/ \/$/, ""));
    const near = words.slice(at, at + 5).map(([word]) => word).join(" ");
    const href = `${izvod.address(uid, part)}?${new URLSearchParams({ q: asked.get("q"), near })}${anchor && `#${encodeURIComponent(anchor)}`}`;
    const where = [speaker?.split("; ")[0], fragment, page && say("on_page", { page })].filter(Boolean).join(", ");
    return make("a", { class: "snippet", href }, make("span", {}, ...pieces), make("small", {}, where));
  }

  // Show what an iterator gives a few at a time, with a button for the next few.
  async function inPortions(items, total, counts, draw, into, button) {
    let done = 0;
    async function more(count) {
      const portion = Array.from({ length: Math.min(count, total - done) }, () => items.next().value);
      done += portion.length;
      const drawn = await Promise.all(portion.map(draw));
      into.append(...drawn);
      button.hidden = done >= total;
      return drawn[0];
    }
    button.addEventListener("click", async () => {
      const first = await more(counts[1]).catch(fail);
      (first?.querySelector("h2 a") || first)?.focus();
    });
    await more(counts[0]);
  }

  async function result(found) {
    const { segment, work } = found;
    const places = await found.places();
    const { works, firstWork } = await segment.text(places[0]?.at ?? segment.starts[work]);
    const [uid, title, authors, remark] = works[work - firstWork];
    const snippets = make("div");
    const button = make("button", { class: "plain" }, say("more_places"));
    await inPortions(places.values(), places.length, [2, 10], (place) => snippet(found, uid, place), snippets, button);
    const about = [authors, remark, places.length > 1 && say("places", { count: places.length })].filter(Boolean).join(" · ");
    const href = izvod.address(uid) + (places.length ? `?${new URLSearchParams({ q: asked.get("q") })}` : "");
    return make("li", {}, make("h2", {}, make("a", { href }, title)), make("p", { class: "when" }, about), snippets, button);
  }

  async function scope() {
    const [, branch, uid] = asked.get("in")?.match(/^([\w-]+)~([\w-]+)$/) || [];
    const child = branch && (await izvod.branch(branch).catch(() => null))?.children.find((one) => one[0] === uid);
    if (!child) return null;
    if (field("in").value !== asked.get("in")) field("in").append(make("option", { value: asked.get("in"), selected: true }, child[1]));
    const works = (await izvod.load(`search/scopes/${uid.slice(0, 2)}`))[uid.slice(2)];
    return Array.isArray(works) ? works : [[works, works]];
  }

  function fail(error) {
    status.textContent = say(error instanceof postings.TooBroad ? "too_short" : "failed");
  }

  async function run() {
    for (const [name, value] of asked) if (field(name) && value) field(name).value = value;
    const byCard = [...form.querySelectorAll("[data-field]")].map((input) => [input.name, input.value]);
    // A name of several words is one speaker's.
    const speaker = field("speaker")?.value.trim();
    byCard.push([field("field").value, field("value").value], [query.SPEAKER, speaker ? `"${speaker}"` : ""]);
    document.querySelector(".by-card").open = byCard.some(([, value]) => value) || !!asked.get("in");
    const [{ fields }, within] = await Promise.all([izvod.load("search/index"), scope()]);
    const node = query.group("all", [["", field("q").value], ...byCard].map(([name, value]) => query.parse(value, fields, name)));
    if (!node) return field("q").focus();
    status.textContent = say("searching");
    const { count, results, skipped } = await finding.search(node, within);
    const button = make("button", { class: "action more-results" }, say("more"));
    await inPortions(results, count, [WORKS_AT_ONCE, WORKS_AT_ONCE], result, list, button);
    list.after(button);
    const summary = count ? say("found", { count }) : say("nothing");
    status.textContent = skipped.length ? `${summary}. ${say("skipped", { words: skipped.join(", ") })}` : summary;
  }

  form.addEventListener("formdata", ({ formData }) => {
    if (!formData.get("value")) formData.delete("field");
    for (const [name, value] of [...formData]) if (!value && name !== "q") formData.delete(name);
  });
  run().catch(fail).finally(() => status.setAttribute("data-done", ""));
})();
