// The searchable word list. Words reach the page as text nodes only.
const SHOWN = 80;
const LEAST = 0.3; // a boundary that is less likely gets no bar
const element = (id) => document.getElementById(id);

async function unpacked(id) {
  const text = atob(element(id).textContent);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return (await new Response(stream).text()).split("\n").slice(0, -1);
}

function item(word, shades) {
  const row = document.createElement("li");
  row.dir = "auto";
  let morph = "";
  [...word].forEach((letter, i) => {
    morph += letter;
    const probability = (shades.charCodeAt(i) - 97) / 20;
    if (probability >= LEAST) {
      const span = row.appendChild(document.createElement("span"));
      span.textContent = morph;
      span.title = `boundary: ${Math.round(100 * probability)}%`;
      span.style.borderColor = `rgb(${probability > 0.5 ? "20 80 170" : "225 120 0"} / ${probability})`;
      morph = "";
    }
  });
  row.append(morph);
  return row;
}

function matcher(query) {
  const text = query.trim().normalize("NFC").replace(/^\^|\$$/g, "");
  const escaped = text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
  return new RegExp((query.startsWith("^") ? "^" : "") + escaped + (query.endsWith("$") ? "$" : ""), "i");
}

Promise.all([unpacked("word-data"), unpacked("shade-data")]).then(([words, shades]) => {
  const show = () => {
    const pattern = matcher(element("search").value);
    const rows = [];
    let found = 0;
    words.forEach((word, i) => {
      if (pattern.test(word) && found++ < SHOWN) rows.push(item(word, shades[i]));
    });
    element("words").replaceChildren(...rows);
    element("found").textContent = `${rows.length} of ${found.toLocaleString("en")} words`;
  };
  element("search").addEventListener("input", show);
  show();
});
