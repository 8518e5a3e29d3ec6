// Makes the pages work on small screens, and from a folder as well as from a server.
(() => {
  const SCROLLERS = "article :is(div.math, pre, .pst-scrollable-table-container, .output, table)";
  const SMALLEST = 0.8; // an equation shrinks to this share of its size before it scrolls

  function add(tag, properties) {
    return Object.assign(document.createElement(tag), properties);
  }

  const isCut = (box) => box.scrollWidth > box.clientWidth + 2;

  function fitEquation(box) {
    box.style.fontSize = "";
    const width = box.querySelector("mjx-math")?.offsetWidth ?? 0;
    const share = (box.clientWidth - 4) / width;
    if (box.clientWidth && share < 1) box.style.fontSize = `${100 * Math.max(share, SMALLEST)}%`;
  }

  function cueWhatScrolls() {
    for (const box of document.querySelectorAll(SCROLLERS)) {
      if (box.matches("div.math")) fitEquation(box);
      const scrolls = isCut(box) && getComputedStyle(box).overflowX !== "visible";
      const cue = box.previousElementSibling?.matches(".scroll-cue") && box.previousElementSibling;
      if (scrolls && !cue) {
        box.before(add("div", { className: "scroll-cue", textContent: "Scroll sideways for more →" }));
        box.tabIndex = 0;
      }
      if (cue && !scrolls) cue.remove();
    }
  }

  function enlarge(image) {
    const dialog = add("dialog", { className: "enlarged", ariaLabel: image.alt });
    dialog.append(add("button", { textContent: "Close" }), add("img", { src: image.src, alt: image.alt }));
    dialog.addEventListener("click", () => dialog.close());
    dialog.addEventListener("close", () => dialog.remove());
    document.body.append(dialog);
    dialog.showModal();
  }

  // A browser saves nothing that a page in a folder links to, but it does run a script from there.
  // So each download has a script beside it, which hands its text to this function.
  window.saveDownload = (name, text) => {
    add("a", { href: URL.createObjectURL(new Blob([text])), download: name }).click();
  };

  for (const link of document.querySelectorAll(".dropdown-download-buttons a")) {
    link.removeAttribute("target");
    link.download = "";
    link.addEventListener("click", (event) => {
      if (location.protocol !== "file:") return;
      event.preventDefault();
      document.head.append(add("script", { src: `${link.href}.js` }));
    });
  }

  for (const image of document.querySelectorAll("article img")) {
    image.tabIndex = 0;
    image.addEventListener("click", () => enlarge(image));
    image.addEventListener("keyup", (event) => event.key === "Enter" && enlarge(image));
  }

  // On a phone the contents lie over the page, and a link within the page would leave them there.
  document.addEventListener("click", (event) => event.target.closest("a")?.closest("dialog")?.close());

  window.addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    cueWhatScrolls();
    window.addEventListener("resize", cueWhatScrolls);
    document.addEventListener("toggle", cueWhatScrolls, true);
    document.addEventListener("transitionend", cueWhatScrolls);
    document.documentElement.dataset.fitted = "";
  });
})();
