// Runs beside the previewed text, in a world of its own. It talks to the window through the console.
"use strict";

var preview = (() => {
  const text = document.getElementById("izvod-preview");
  const CONTEXT = 24; // characters on each side of a click, by which the window finds it in the markup
  let shown = []; // {index, html, node} for each block, in order
  let more = { before: false, after: false };
  let lit = null;

  const say = (message) => console.log("izvod:" + JSON.stringify(message));
  const inView = () => shown.filter(({ node }) => node.getBoundingClientRect().bottom > 0);

  function build(html) {
    const template = document.createElement("template");
    template.innerHTML = html;
    return template.content.firstElementChild;
  }

  // Blocks that did not change keep their nodes, and the first such one in view keeps its place on the screen.
  // A block that is shown already comes as its place in `shown`, and not as HTML again.
  function show(sent, moreBefore, moreAfter) {
    const pieces = sent.map(([index, html]) => [index, typeof html === "number" ? shown[html].html : html]);
    const tops = inView().slice(0, 20).map(({ node }) => [node, node.getBoundingClientRect().top]);
    const atStart = scrollY === 0 && shown[0]?.index === pieces[0]?.[0];
    const spare = Map.groupBy(shown, ({ html }) => html);
    shown = pieces.map(([index, html]) => ({ index, html, node: spare.get(html)?.shift()?.node ?? build(html) }));
    for (const unused of spare.values()) unused.forEach(({ node }) => node.remove());
    let next = text.firstChild;
    for (const { node } of shown) {
      if (node === next) next = next.nextSibling;
      else text.insertBefore(node, next);
    }
    const kept = tops.find(([node]) => node.isConnected && node.offsetHeight);
    if (kept && !atStart) scrollBy(0, kept[0].getBoundingClientRect().top - kept[1]);
    more = { before: moreBefore, after: moreAfter };
  }

  function follow(element) {
    const piece = shown.findLast(({ index }) => index <= element) ?? shown[0];
    if (!piece) return;
    const before = [...piece.node.querySelectorAll("[data-e]")].filter(
      (node) => piece.index + Number(node.dataset.e) <= element && node.getClientRects().length,
    );
    let node = before.reduce((a, b) => (Number(b.dataset.e) >= Number(a.dataset.e) ? b : a), before[0] ?? piece.node);
    while (node !== piece.node && getComputedStyle(node).display.startsWith("inline")) node = node.parentElement;
    lit?.classList.remove("at-caret");
    (lit = node).classList.add("at-caret");
    const box = node.getBoundingClientRect();
    const fits = box.height < innerHeight * 0.8;
    const hidden = fits ? box.top < 0 || box.bottom > innerHeight : box.bottom < 40 || box.top > innerHeight - 40;
    if (hidden) scrollBy(0, box.top - (fits ? (innerHeight - box.height) / 3 : 20));
  }

  function clear() {
    shown = [];
    text.replaceChildren();
    scrollTo(0, 0);
  }

  function clickedText(event) {
    const marked = event.target.closest("[data-e]");
    const piece = shown.find(({ node }) => node.contains(event.target));
    if (!marked || !piece || !getSelection().isCollapsed) return;
    const { startContainer, startOffset } = document.caretRangeFromPoint(event.clientX, event.clientY) ?? {};
    const words = startContainer?.nodeType === Node.TEXT_NODE ? startContainer.data : "";
    say({
      clicked: piece.index + Number(marked.dataset.e),
      before: [...words.slice(0, startOffset)].slice(-CONTEXT).join(""),
      after: [...words.slice(startOffset)].slice(0, CONTEXT).join(""),
    });
  }

  document.addEventListener("click", (event) => {
    const address = event.target.closest("a[href]")?.getAttribute("href");
    if (!address) return clickedText(event);
    event.preventDefault();
    const here = address.startsWith("#") && document.getElementById(decodeURIComponent(address.slice(1)));
    if (here) here.scrollIntoView({ block: "center" });
    else say({ link: address });
  });

  addEventListener("scroll", () => {
    const nearTop = more.before && scrollY < innerHeight;
    const nearEnd = more.after && document.body.scrollHeight - scrollY < 3 * innerHeight;
    if (nearTop || nearEnd) {
      more = { ...more, [nearTop ? "before" : "after"]: false };
      say({ scrolled: (inView()[0] ?? shown.at(-1)).index });
    }
  });

  say({ ready: true });
  return { show, follow, clear, theme: (name) => (document.documentElement.dataset.theme = name) };
})();
