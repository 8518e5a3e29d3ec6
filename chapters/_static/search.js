// Mends Sphinx's search: it finds every heading that holds the query, and quotes only prose.
(() => {
  if (typeof Search === "undefined") return;
  const FURNITURE = ".headerlink, script, style, summary, .cell_input, .sliders, div.math, .toctree-wrapper";

  // A page in a folder cannot fetch the others, so it lists the results without quoting them.
  if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;

  const parsed = (html) => new DOMParser().parseFromString(html, "text/html");

  function inPlainLetters(tex) {
    const letter = (_, name) => {
      const found = parsed(`&${name.replace(/^var/, "")};`).body.textContent;
      return found.length === 1 ? found : "";
    };
    return tex.replace(/\\([a-zA-Z]+)/g, letter).replace(/\\.|[{}_]/g, "");
  }

  Search.htmlToText = (html, anchor) => {
    const page = parsed(html);
    const target = anchor ? page.getElementById(anchor.slice(1)) : null;
    const part = (target?.matches("dt") ? target.nextElementSibling : target) || page.querySelector("article");
    part.querySelectorAll(FURNITURE).forEach((it) => it.remove());
    part.querySelectorAll(".math").forEach((it) => (it.textContent = inPlainLetters(it.textContent)));
    return part.textContent.replace(/\s+/g, " ");
  };

  const words = (text) => ` ${splitQuery(text.toLowerCase()).join(" ")} `;
  const search = Search._performSearch;

  Search._performSearch = (query, ...terms) => {
    const results = search(query, ...terms);
    const { alltitles, docnames, titles, filenames } = Search._index;
    for (const [title, places] of Object.entries(alltitles)) {
      for (const [file, id] of words(title).includes(words(query)) ? places : []) {
        const anchor = id ? `#${id}` : "";
        const known = results.findIndex((it) => it[0] === docnames[file] && it[2] === anchor);
        if (known >= 0) results.splice(known, 1);
        const shown = id ? `${titles[file]} > ${title}` : title;
        results.push([docnames[file], shown, anchor, null, (id ? 200 : 300) - title.length / 10, filenames[file]]);
      }
    }
    return results.sort((first, second) => first[4] - second[4]); // Sphinx shows the last first
  };
})();
