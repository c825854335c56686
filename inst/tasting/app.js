// Sends an answer until the server has confirmed it. Without this script the forms still work, but a
// taster has to send them again after a failure.
"use strict";

const RETRY_MILLISECONDS = 1500;
const NOTICE_MILLISECONDS = 2500;
const PATIENCE_MILLISECONDS = 8000;
const NOT_AN_ANSWER = 422;

/** @typedef {{ page: Document, address: string | null }} Reply */

/**
 * The time limit is for the whole reply, since that may stall after its first bytes.
 * @param {URLSearchParams} body @returns {Promise<Reply | null>}
 */
async function sendOnce(body) {
  const timer = new AbortController();
  const alarm = setTimeout(() => timer.abort(), PATIENCE_MILLISECONDS);
  try {
    const response = await fetch("?direct", { method: "POST", body, signal: timer.signal });
    const text = await response.text();
    const isWhole = text.includes("</main>") && (response.ok || response.status === NOT_AN_ANSWER);
    const page = new DOMParser().parseFromString(text, "text/html");
    return isWhole ? { page, address: response.headers.get("Content-Location") } : null;
  } catch (error) {
    return null;
  } finally {
    clearTimeout(alarm);
  }
}

/** @param {Reply} reply @returns {void} */
function show({ page, address }) {
  document.querySelector("main").replaceWith(page.querySelector("main"));
  document.title = page.title;
  if (address) history.replaceState(null, "", address);
  window.scrollTo(0, 0);
  const refused = document.querySelector("[aria-invalid]");
  (refused || document.querySelector("h1")).focus();
  if (refused) refused.scrollIntoView({ block: "center" });
}

/** @returns {void} */
function sayUnsaved() {
  const notice = document.getElementById("notice");
  if (notice.className === "unsaved") return;
  notice.className = "unsaved";
  notice.textContent = notice.dataset.unsaved;
}

/** @param {HTMLFormElement} form @returns {Promise<void>} */
async function send(form) {
  const body = new URLSearchParams(new FormData(form));
  form.querySelectorAll("input, button").forEach((control) => (control.disabled = true));
  const slow = setTimeout(sayUnsaved, NOTICE_MILLISECONDS);
  let reply;
  while (!(reply = await sendOnce(body))) {
    sayUnsaved();
    await new Promise((resume) => setTimeout(resume, RETRY_MILLISECONDS));
  }
  clearTimeout(slow);
  show(reply);
}

document.addEventListener("submit", (event) => {
  if (!event.target.hasAttribute("data-answer")) return;
  event.preventDefault();
  send(event.target);
});
