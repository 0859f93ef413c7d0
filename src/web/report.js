// report.html: one result, which is in the page. The address holds the view, so that Back, a reload
// and a link all return to it.

import {themeButton} from "./theme.js";
import {mountViewer} from "./viewer.js";

/** Browsers refuse more than about three changes of address a second. In milliseconds. */
const pause = 350;
let isPausing = false;
/** @type {string | undefined} */
let waiting;

/** @param {string} bookmark */
function remember(bookmark) {
  waiting = isPausing ? bookmark : undefined;
  if (isPausing) return;
  // With the whole address, this also works in a frame that has no address of its own.
  history.replaceState(null, "", new URL(`#${bookmark}`, location.href));
  isPausing = true;
  setTimeout(() => {
    isPausing = false;
    if (waiting !== undefined) remember(waiting);
  }, pause);
}

const data = JSON.parse(document.getElementById("data")?.textContent ?? "");
const main = document.querySelector("main") ?? document.body;
main.append(themeButton());
export const viewer = mountViewer(main, {onChange: remember});

function showAddress() {
  waiting = undefined;
  viewer.show(data, location.hash.slice(1));
}

showAddress();
addEventListener("hashchange", showAddress);
