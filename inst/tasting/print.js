// Cuts a sheet into pages, and gives each the same head and its number. Browsers differ in where
// they break pages and in what they repeat, so none of that is left to them. Without this script the
// sheet prints as one flowing text.
//
// The main element's children go onto the pages whole. One too tall for a page is split between
// the children of its first element of class "parts", or a table between its rows, and what stands
// before those is repeated. A part may be split in turn. One of class "apart" starts a new page.
"use strict";

/** @param {Element} node @returns {Element | null} */
function partsOf(node) {
  return node.querySelector(":scope > .parts, :scope > tbody");
}

/** @param {Element} node @returns {Element} */
function withoutParts(node) {
  const shell = node.cloneNode(false);
  for (const child of node.children) shell.append(child.cloneNode(child !== partsOf(node)));
  return shell;
}

/** @param {Element} head @param {Element[]} blocks @returns {Element[]} */
function fillPages(head, blocks) {
  const pages = [];
  let content;
  let isEmpty;
  // For each node that is being split, where its parts go on the current page.
  let holders;

  /** @returns {void} */
  function turnPage() {
    const page = document.createElement("div");
    page.className = "page";
    content = document.createElement("div");
    content.className = "content";
    page.append(head.cloneNode(true), content);
    document.body.append(page);
    pages.push(page);
    holders = new Map();
    isEmpty = true;
  }

  /** @param {Element} node @param {Element[]} parents @param {boolean} must @returns {boolean} */
  function put(node, parents, must) {
    const added = [];
    let holder = content;
    for (const parent of parents) {
      if (!holders.has(parent)) {
        const shell = holder.appendChild(withoutParts(parent));
        holders.set(parent, partsOf(shell));
        added.push([parent, shell]);
      }
      holder = holders.get(parent);
    }
    const copy = holder.appendChild(node.cloneNode(true));
    if (must) shrinkToFit(content);
    if (must || fits(content)) {
      isEmpty = false;
      return true;
    }
    copy.remove();
    for (const [parent, shell] of added) {
      holders.delete(parent);
      shell.remove();
    }
    return false;
  }

  /** @param {Element} node @param {Element[]} parents @returns {void} */
  function flow(node, parents) {
    if (!node.classList.contains("apart") && put(node, parents, false)) return;
    if (!isEmpty) turnPage();
    if (put(node, parents, false)) return;
    const parts = [...(partsOf(node)?.children ?? [])];
    if (parts.length === 0) put(node, parents, true);
    for (const part of parts) flow(part, [...parents, node]);
  }

  turnPage();
  for (const block of blocks) flow(block, []);
  return pages;
}

/** @param {HTMLElement} content @returns {boolean} */
function fits(content) {
  return content.scrollHeight <= content.clientHeight;
}

/** For a page whose one line is taller than itself. @param {HTMLElement} content @returns {void} */
function shrinkToFit(content) {
  for (let size = 90; size > 20 && !fits(content); size -= 10) content.style.fontSize = `${size}%`;
}

document.addEventListener("DOMContentLoaded", () => {
  const head = document.querySelector("header");
  const main = document.querySelector("main");
  head.remove();
  main.remove();
  const pages = fillPages(head, [...main.children]);
  pages.forEach((page, k) => {
    const number = page.querySelector(".number");
    number.textContent += `, ${number.dataset.word} ${k + 1}/${pages.length}`;
  });
});
