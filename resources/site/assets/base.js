"use strict";
// What every page needs before it is painted: the reader's choices, and loading data from a folder or a host.

const izvod = (() => {
  const html = document.documentElement;
  const root = html.dataset.root;
  const loading = new Map();
  const arrived = new Map();
  html.classList.add("js");

  // A page opened from a folder may not fetch, so data comes as scripts that call put().
  function script(address) {
    return new Promise((resolve, reject) => {
      const element = document.createElement("script");
      element.src = root + address;
      element.onload = () => { element.remove(); resolve(); };
      element.onerror = () => reject(new Error(address));
      document.head.append(element);
    });
  }

  function load(key) {
    if (!loading.has(key)) loading.set(key, script(`${key}.js`).then(() => arrived.get(key)));
    return loading.get(key);
  }

  // Strings among the children become text, never markup.
  function make(tag, attributes = {}, ...children) {
    const element = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) {
      if (typeof value === "function") element.addEventListener(name, value);
      else if (value !== false) element.setAttribute(name, value === true ? "" : value);
    }
    element.append(...children);
    return element;
  }

  const plurals = new Intl.PluralRules(document.documentElement.lang);

  function say(key, values = {}) {
    const text = izvod.words[`${key}_${plurals.select(values.count)}`] ?? izvod.words[key];
    return text.replace(/\{(\w+)\}/g, (_, name) => values[name]);
  }

  let choices = {};
  try { choices = JSON.parse(localStorage.getItem("izvod")) || {}; } catch { /* storage is switched off */ }

  function apply() {
    for (const name of ["regularised", "variants", "no-numbers", "tree-shut"]) html.classList.toggle(name, !!choices[name]);
    html.dataset.theme = choices.theme || "auto";
    if (choices.size) html.style.setProperty("--size", `${choices.size / 16}rem`);
  }

  function choose(name, value) {
    choices[name] = value;
    apply();
    dispatchEvent(new Event("izvod-choice"));
    try { localStorage.setItem("izvod", JSON.stringify(choices)); } catch { /* it lasts for this page only */ }
  }

  apply();
  return {
    root, script, load, make, say, choices, choose,
    put: (key, value) => arrived.set(key, value),
    address: (uid, part = 0) => `${root}w/${uid.slice(0, 2)}/${uid}${part ? `-${part + 1}` : ""}.html`,
    branch: (name) => load(`tree/${name.slice(0, 2)}/${name}`),
    button: (label, sign, click) => make("button", { class: "close", type: "button", "aria-label": label, title: label, click }, sign),
  };
})();
