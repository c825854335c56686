// Sends an answer until the server has confirmed it. Without this script the forms still work, but a
// taster has to send them again after a failure.
"use strict";

const RETRY_MILLISECONDS = 1500;
const PATIENCE_MILLISECONDS = 8000;
const NOT_AN_ANSWER = 422;

/** @param {URLSearchParams} body @returns {Promise<Response | null>} */
async function sendOnce(body) {
  const timer = new AbortController();
  const alarm = setTimeout(() => timer.abort(), PATIENCE_MILLISECONDS);
  try {
    const response = await fetch("?direct", { method: "POST", body, signal: timer.signal });
    return response.ok || response.status === NOT_AN_ANSWER ? response : null;
  } catch (error) {
    return null;
  } finally {
    clearTimeout(alarm);
  }
}

/** @param {Response} response @returns {Promise<void>} */
async function show(response) {
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  document.querySelector("main").replaceWith(page.querySelector("main"));
  document.title = page.title;
  if (response.ok) history.replaceState(null, "", response.headers.get("Content-Location"));
  window.scrollTo(0, 0);
  document.querySelector("h1").focus();
}

/** @param {HTMLFormElement} form @returns {Promise<void>} */
async function send(form) {
  const body = new URLSearchParams(new FormData(form));
  const notice = document.getElementById("notice");
  form.querySelectorAll("input, button").forEach((control) => (control.disabled = true));
  for (;;) {
    const response = await sendOnce(body);
    if (response && (await show(response).then(() => true, () => false))) return;
    if (notice.textContent !== notice.dataset.unsaved) notice.textContent = notice.dataset.unsaved;
    await new Promise((resume) => setTimeout(resume, RETRY_MILLISECONDS));
  }
}

document.addEventListener("submit", (event) => {
  if (!event.target.hasAttribute("data-answer")) return;
  event.preventDefault();
  send(event.target);
});
