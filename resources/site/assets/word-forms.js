"use strict";
// From a word to all its forms. Folding and the old endings follow core/spelling.py, which made the index.

izvod.forms = (() => {
  const WORD = /[\p{L}\p{N}]+(?:[\u0300-\u036f\u00ad]+[\p{L}\p{N}]*)*/gu;
  const LETTERS = { "ѣ": "е", "ѳ": "ф", "ѵ": "и", "і": "и", "ї": "и", "ё": "е", "ѐ": "е", "ѝ": "и" };
  const OLD_PREFIX = /^((?:не|по|на|пре)?(?:бе|во|в|и|ни|ра|ро|чре|чере))з(?=[кпстфхцчшщ])/;
  const OLD_ENDINGS = [["аго", "ого"], ["аго", "его"], ["яго", "его"], ["ыя", "ые"], ["ия", "ие"], ["агося", "егося"], ["ияся", "иеся"]];
  const OLD_WORDS = new Map([["ея", "ее"], ["нея", "нее"], ["оне", "они"], ["одне", "одни"], ["однех", "одних"], ["однем", "одним"]]);
  const LATIN_ENDINGS = "ing ies ied es ed s e y".split(" ");
  const KEY_LENGTH = 4;
  const PARADIGMS_PER_FILE = 16;
  const LONGEST_TERM = 64;

  function fold(word) {
    let plain = word.replace(/[\u0300\u0301\u00ad]/g, "").normalize("NFC").toLowerCase().replace(/[ѣѳѵіїёѐѝ]/g, (letter) => LETTERS[letter]);
    if (/[а-я]/.test(plain)) {
      plain = plain.replace(/[iáàéèóòýỳ]/g, (letter) => "иааееооуу"["iáàéèóòýỳ".indexOf(letter)]);
      if (plain.length > 1) plain = plain.replace(/ъ$/, "");
    }
    return plain.slice(0, LONGEST_TERM);
  }

  // What the word may be in today's spelling, itself first.
  function spellings(word) {
    const key = fold(word);
    if (OLD_WORDS.has(key)) return [OLD_WORDS.get(key)];
    const stem = key.replace(OLD_PREFIX, "$1с");
    const endings = OLD_ENDINGS.filter(([old]) => stem.endsWith(old)).map(([old, modern]) => stem.slice(0, -old.length) + modern);
    return [...new Set([key, stem, ...endings])];
  }

  // How a word that begins so may begin in the index. A hard sign at the end of a beginning is inside the word.
  function starts(beginning) {
    const key = fold(beginning) + (/.ъ$/i.test(beginning) ? "ъ" : "");
    return [...new Set([key, key.replace(OLD_PREFIX, "$1с")])];
  }

  // The forms of every word in the edition that `form` is a form of.
  async function known(form) {
    const { dictionary } = await izvod.load("search/index");
    const key = form.slice(0, KEY_LENGTH);
    const bucket = [...key].reduce((number, letter) => (number * 37 + letter.codePointAt(0)) % 1000003, 0) % dictionary;
    const entries = (await izvod.load(`search/forms/s${bucket}`))[key]?.split(" ") || [];
    const words = await Promise.all(entries.map((entry) => entry.split(".")).filter(([stem]) => form.startsWith(stem)).map(async ([stem, paradigm]) => {
      const endings = (await izvod.load(`search/forms/e${Math.floor(paradigm / PARADIGMS_PER_FILE)}`))[paradigm];
      return endings.split(" ").map((ending) => stem + ending);
    }));
    return words.filter((forms) => forms.includes(form)).flat();
  }

  function guessed(form, endings, shortest) {
    const stems = [form, ...endings.filter((ending) => form.endsWith(ending)).map((ending) => form.slice(0, -ending.length))];
    return stems.filter((stem) => stem.length >= shortest).flatMap((stem) => [stem, ...endings.map((ending) => stem + ending)]);
  }

  async function of(word) {
    const candidates = spellings(word);
    const [first] = candidates;
    if (/^[a-z]+$/.test(first)) return new Set([first, ...guessed(first, LATIN_ENDINGS, 4)]);
    if (!/^[а-я]+$/.test(first)) return new Set([first]);
    for (const candidate of candidates) {
      const forms = await known(candidate);
      if (forms.length) return new Set([first, ...forms]);
    }
    // Words that the dictionary lacks are mostly names. A guess that it knows is some other word.
    const { endings } = await izvod.load("search/index");
    const guesses = [...new Set(guessed(first, endings, KEY_LENGTH))];
    const taken = await Promise.all(guesses.map(known));
    return new Set([...candidates, ...guesses.filter((_, place) => !taken[place].length)]);
  }

  return { WORD, fold, spellings, starts, of, words: (text) => text.match(WORD) || [] };
})();
