"use strict";
// What surrounds every page: the tree, going to a printed page, and the reading options.

(() => {
  const { make, say } = izvod;
  const html = document.documentElement;
  const query = new URLSearchParams(location.search);

  izvod.target = (hash) => {
    try { return document.getElementById(decodeURIComponent(hash.slice(1))); } catch { return null; }
  };

  // A permanent address names a work's first part; the place itself may stand in a later one.
  function forward() {
    const link = izvod.target(location.hash);
    if (!link?.hasAttribute("data-elsewhere")) return;
    const address = new URL(link.href);
    address.search = location.search;
    location.replace(address);
  }
  forward();
  addEventListener("hashchange", forward);

  izvod.dialog = (title, ...content) => {
    const form = make("form", { method: "dialog" }, ...content);
    const dialog = make("dialog", { "aria-label": title, close: () => dialog.remove() }, make("h2", {}, title), form);
    dialog.append(izvod.button(say("close"), "×", () => dialog.close()));
    dialog.addEventListener("pointerdown", ({ clientX: x, clientY: y, target }) => {
      const box = dialog.getBoundingClientRect();
      if (target === dialog && (x < box.left || x > box.right || y < box.top || y > box.bottom)) dialog.close();
    });
    document.body.append(dialog);
    dialog.showModal();
    return form;
  };

  // The tree

  const tree = document.querySelector("nav.tree");
  const way = tree.dataset.way.split(" ");
  const here = way.pop();
  const startingPage = new Map(way.map((name) => [name.replace(/-\d+$/, ""), Number(name.match(/\d+$/))]));

  async function branches(uid, page, both = true, forwards = true) {
    const { children, pages } = await izvod.branch(`${uid}-${page}`);
    const items = await Promise.all(children.map((child) => twig(child, children.length === 1)));
    const further = (word, to) => {
      const item = make("li", {}, make("button", { class: "plain", async click() {
        const added = await branches(uid, to, false, to > page);
        item.replaceWith(...added);
        added[to > page ? 0 : added.length - 1].querySelector("a").focus();
      } }, say(word)));
      return item;
    };
    if (page > 0 && (both || !forwards)) items.unshift(further("earlier", page - 1));
    if (page + 1 < pages && (both || forwards)) items.push(further("more", page + 1));
    return items;
  }

  async function twig([uid, title, hasChildren], alone) {
    const item = make("li", {}, make("a", { href: izvod.address(uid), "aria-current": uid === here && "page" }, title));
    if (!hasChildren) return uid === here ? withChapters(item, chapterLines(), true) : item;
    const list = make("ul", { hidden: true });
    const fold = make("button", { class: "fold", "aria-label": title, "aria-expanded": "false", click: toggle });
    async function toggle() {
      list.hidden = !list.hidden;
      fold.setAttribute("aria-expanded", !list.hidden);
      if (!list.hidden && !list.firstChild) list.replaceChildren(...await branches(uid, startingPage.get(uid) || 0));
    }
    item.prepend(fold);
    item.append(list);
    if (alone || startingPage.has(uid) || uid === here) await toggle();
    return item;
  }

  // The open work's contents hang under it, and the chapter in view is marked.
  const chapters = [];

  function chapterLines() {
    return [...document.querySelectorAll("article .contents li")].map((line) => ({ depth: Number(line.className.at(-1)), link: line.firstChild }));
  }

  function withChapters(item, lines, open) {
    if (!lines.length) return item;
    const list = make("ul", { class: open && "chapters", hidden: !open });
    for (let start = 0, stop; start < lines.length; start = stop) {
      const { depth, link } = lines[start];
      for (stop = start + 1; lines[stop]?.depth > depth;) stop++;
      const copy = make("a", { href: link.getAttribute("href") }, link.textContent);
      if (copy.getAttribute("href").startsWith("#")) chapters.push([izvod.target(copy.hash), copy]);
      list.append(withChapters(make("li", {}, copy), lines.slice(start + 1, stop), false));
    }
    const fold = make("button", { class: "fold", "aria-label": item.textContent, "aria-expanded": `${open}`, click() {
      list.hidden = !list.hidden;
      fold.setAttribute("aria-expanded", !list.hidden);
    } });
    item.prepend(fold);
    item.append(list);
    return item;
  }

  let marked = null;
  function markChapter() {
    const [, link] = chapters.findLast(([place]) => place?.offsetParent && place.getBoundingClientRect().top < innerHeight / 3) ?? [];
    if (link === marked) return;
    marked?.removeAttribute("aria-current");
    (marked = link)?.setAttribute("aria-current", "location");
    for (let list = link?.closest("ul[hidden]"); list; list = list.closest("ul[hidden]")) list.parentElement.firstChild.click();
  }
  addEventListener("scroll", markChapter, { passive: true });
  tree.addEventListener("click", (event) => event.target.closest(".chapters a") && html.classList.remove("tree-open"));

  let planted = false;
  async function plant() {
    if (planted || !tree.offsetWidth) return;
    planted = true;
    const top = tree.dataset.top.split("/").pop().replace(/-0$/, "");
    const home = make("a", { class: "home", href: `${izvod.root}index.html` }, document.querySelector(".bar-title")?.textContent);
    tree.append(home, make("ul", {}, ...await branches(top, startingPage.get(top) || 0)));
    markChapter();
    const current = marked ?? tree.querySelector("[aria-current]");
    if (current) tree.scrollTop = current.offsetTop - tree.clientHeight / 2;
  }

  const link = document.querySelector(".bar-tree");
  const opener = make("button", { class: "bar-tree", "aria-controls": tree.id, click: toggleTree }, ...link.childNodes);
  link.replaceWith(opener);

  function toggleTree() {
    const docked = matchMedia("(min-width: 72rem)").matches && !html.classList.contains("scan-open");
    if (docked) izvod.choose("tree-shut", !!tree.offsetWidth);
    html.classList.toggle("tree-open", !docked && !tree.offsetWidth);
  }

  new ResizeObserver(() => { opener.setAttribute("aria-expanded", !!tree.offsetWidth); plant(); }).observe(tree);
  opener.setAttribute("aria-expanded", !!tree.offsetWidth);
  document.querySelector(".sheet").addEventListener("click", () => html.classList.remove("tree-open"));
  addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !html.classList.contains("tree-open")) return;
    html.classList.remove("tree-open");
    opener.focus();
  });

  // Going to a printed page

  document.querySelector(".bar-pages")?.addEventListener("click", async (event) => {
    event.preventDefault();
    const books = await izvod.load("pages/books");
    const current = [document.querySelector("article")?.dataset.book, here].filter(Boolean);
    const options = books.map(([value, title]) => make("option", { value, selected: current.some((uid) => value.includes(uid)) }, title));
    const volume = make("select", { name: "volume" }, ...options);
    const page = make("input", { name: "page", required: true, autofocus: true, autocomplete: "off" });
    izvod.dialog(
      say("go_to_page"), make("label", {}, say("volume"), volume), make("label", {}, say("page"), page),
      make("button", { class: "action" }, say("go")),
    ).addEventListener("submit", () => {
      location.href = `${izvod.root}${volume.value}?page=${encodeURIComponent(page.value.trim())}`;
    });
  });

  const printed = document.querySelector(".numbers.printed");
  if (printed && query.has("page")) {
    const bare = (label) => label.toLowerCase().replace(/[[\]\s]/g, "");
    const found = [...printed.children].find((page) => bare(page.textContent) === bare(query.get("page")));
    if (found) location.replace(found.href);
    else printed.before(make("p", { class: "draft", role: "status" }, say("no_page", { page: query.get("page") })));
  }

  // Reading options

  function showOptions() {
    const { choices, choose } = izvod;
    const toggle = (word, name, inverted = false) => make("label", { class: "switch" }, make("input", {
      type: "checkbox", name: word, checked: !!choices[name] !== inverted,
      change: (event) => choose(name, event.target.checked !== inverted),
    }), say(word));
    const themes = ["auto", "light", "dark"].map((value) => make("option", { value, selected: value === choices.theme }, say(value)));
    const size = { type: "range", min: 14, max: 28, value: choices.size || 18, input: (event) => choose("size", event.target.value) };
    izvod.dialog(
      say("view"), toggle("regularised", "regularised"), toggle("variants", "variants"), toggle("numbers", "no-numbers", true),
      make("label", {}, say("theme"), make("select", { name: "theme", change: (event) => choose("theme", event.target.value) }, ...themes)),
      make("label", {}, say("size"), make("input", size)),
    );
  }
  document.querySelector(".bar nav").append(
    make("button", { class: "bar-view", "aria-label": say("view"), title: say("view"), click: showOptions }, "Aa"),
  );
})();
