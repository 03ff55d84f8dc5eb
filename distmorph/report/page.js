// The report carries its words with it, compressed.
async function unpack(id) {
  const text = atob(element(id).textContent);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return (await new Response(stream).text()).split("\n").slice(0, -1);
}

Promise.all([unpack("word-data"), unpack("mark-data")]).then(([words, marks]) => {
  const browser = new Browser(words);
  marks.forEach((own, index) => browser.update(index, own));
  browser.show();
});
