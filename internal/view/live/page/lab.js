// The page's requests to the lab.

import { byId } from "./dom.js";

/** Moves the token from the address, which a whole class may be looking at, into this tab's storage. */
export function takeToken() {
  const token = new URLSearchParams(location.hash.slice(1)).get("token");
  if (token) {
    sessionStorage.setItem("token", token);
    history.replaceState(null, "", location.pathname);
  }
}

export const mayChange = () => sessionStorage.getItem("token") !== null;

/**
 * @param {string} path
 * @param {RequestInit} [options]
 */
async function ask(path, options) {
  const headers = { Authorization: `Bearer ${sessionStorage.getItem("token") ?? ""}` };
  const response = await fetch(path, { ...options, headers });
  if (!response.ok) throw new Error((await response.text()).trim());
  return response;
}

/**
 * @param {string[]} chosen The ports whose tables are wanted first.
 * @returns {Promise<import("./types.js").State>}
 */
export async function fetchState(chosen) {
  return (await ask(`api/state?${new URLSearchParams(chosen.map((name) => ["port", name]))}`)).json();
}

export async function fetchMap() {
  const text = await (await ask("api/map")).text();
  return new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
}

/**
 * Makes a change, and shows what became of it.
 * @param {string[]} words As for `fairnet set`.
 * @returns {Promise<boolean>} Whether the lab took it.
 */
export async function change(words) {
  try {
    await ask("api/set", { method: "POST", body: JSON.stringify(words) });
    answer(`Done: ${words.join(" ")}`, false);
    return true;
  } catch (error) {
    answer(`Refused: ${/** @type {Error} */ (error).message}`, true);
    return false;
  }
}

/**
 * @param {string} text
 * @param {boolean} bad
 */
export function answer(text, bad) {
  Object.assign(byId("answer", HTMLElement), { textContent: text, className: bad ? "bad" : "" });
}
