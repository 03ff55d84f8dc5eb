// Browse words by their morphs. The report and the review page share this.
const MORPHS_A_PAGE = 16, WORDS_A_PAGE = 60;
const fold = (text) => text.toLowerCase().normalize("NFC");
const collate = new Intl.Collator().compare;

class Pager {
  constructor(name, size, show) {
    Object.assign(this, { name, size, page: 0 });
    for (const [button, step] of [["back", -1], ["on", 1]]) {
      element(`${name}-${button}`).onclick = () => {
        this.page += step;
        show();
      };
    }
  }

  // Fills the list with one page of the items, and says which those are.
  fill(items, render) {
    this.page = Math.max(0, Math.min(this.page, Math.ceil(items.length / this.size) - 1));
    const first = this.page * this.size, some = items.slice(first, first + this.size);
    const list = element(this.name), focused = [...list.children].findIndex((row) => row.contains(document.activeElement));
    list.replaceChildren(...some.map((item) => make("li", {}, render(item))));
    list.children[focused]?.firstChild.focus();
    return `${some.length ? `${number(first + 1)}–` : ""}${number(first + some.length)} of ${number(items.length)}`;
  }
}

class Browser {
  // `choose`, if there is one, is called with the index of a word that is picked.
  constructor(words, choose) {
    Object.assign(this, { words, choose, marks: [], names: [], answered: new Set() });
    this.folded = words.map(fold);
    this.counts = { prefix: new Map(), stem: new Map(), suffix: new Map() };
    this.morphPager = new Pager("morphs", MORPHS_A_PAGE, () => this.showMorphs());
    this.wordPager = new Pager("words", WORDS_A_PAGE, () => this.showWords());
    for (const id of ["role", "morph-order", "search", "word-order"]) {
      element(id).addEventListener("input", () => {
        (id === "role" || id === "morph-order" ? this.morphPager : this.wordPager).page = 0;
        this.show();
      });
    }
  }

  letters(index) {
    return lettersOf(this.words[index], this.marks[index]);
  }

  update(index, marks) {
    if (this.marks[index]) this.count(index, -1);
    this.marks[index] = marks;
    this.count(index, 1);
  }

  count(index, change) {
    const morphs = morphsOf(this.letters(index)).filter(({ role }) => role !== "hyphen");
    const names = morphs.map(({ role, text }) => nameOf(role, fold(text)));
    morphs.forEach(({ role, text }, at) => {
      if (names.indexOf(names[at]) < at) return; // a word counts once
      const counts = this.counts[role], total = (counts.get(fold(text)) ?? 0) + change;
      total ? counts.set(fold(text), total) : counts.delete(fold(text));
    });
    this.names[index] = names;
  }

  show() {
    this.showMorphs();
    this.showWords();
  }

  showMorphs() {
    const role = element("role").value, byLetters = element("morph-order").value === "letters";
    const morphs = [...this.counts[role]].sort((a, b) => (byLetters ? collate(a[0], b[0]) : b[1] - a[1]));
    element("morphs-found").textContent = this.morphPager.fill(morphs, ([text, count]) => {
      const name = nameOf(role, text);
      const onclick = () => {
        element("search").value = name;
        element("search").dispatchEvent(new Event("input"));
      };
      const label = make("bdi", { className: role }, role === "stem" ? text : name);
      return make("button", { onclick, ariaPressed: element("search").value === name }, label, make("small", {}, number(count)));
    });
  }

  showWords() {
    const found = this.sort(this.find(fold(element("search").value.trim())));
    element("found").textContent = this.wordPager.fill(found, (index) => {
      const word = showWord(this.letters(index));
      word.classList.toggle("answered", this.answered.has(index));
      return this.choose ? make("button", { onclick: () => this.choose(index) }, word) : word;
    }) + " words";
  }

  // A morph has a hyphen at an end. In any other query ^ and $ are a word's ends, * is any letters and ? is one.
  find(query) {
    const all = [...this.words.keys()];
    if (/^-.|.-$/.test(query)) return all.filter((index) => this.names[index].includes(query));
    const inner = query.replace(/^\^|\$$/g, "").replace(/[.+^${}()|[\]\\]/g, "\\$&");
    const source = inner.replace(/\*+/g, ".*").replace(/\?/g, ".");
    const pattern = new RegExp((query.startsWith("^") ? "^" : "") + source + (query.endsWith("$") ? "$" : ""), "u");
    const isExact = (index) => this.folded[index] === query;
    return [...all.filter(isExact), ...all.filter((index) => !isExact(index) && pattern.test(this.folded[index]))];
  }

  sort(found) {
    const order = element("word-order").value;
    if (order === "count") return found;
    if (order === "morphs") return found.sort((a, b) => this.names[b].length - this.names[a].length);
    const keys = order === "ends" ? (this.reversed ??= this.folded.map((word) => [...word].reverse().join(""))) : this.folded;
    return found.sort((a, b) => collate(keys[a], keys[b]));
  }
}
