// furca.html: opens the work in the address, or else the first example.

import {html} from "../dom.js";
import {newWork, workAtAddress} from "./address.js";
import {Application} from "./application.js";
import {loadEngine} from "./runner.js";
import {gallery} from "./top_bar.js";

const root = document.querySelector("main") ?? document.body;

function addressedWork() {
  const [file, text] = gallery.find(([name]) => name === "arctan.yaml") ?? gallery[0];
  try {
    return {work: workAtAddress() ?? newWork(file, text), notice: ""};
  } catch {
    const notice = "The link is damaged, perhaps cut short, so this is the first example.";
    return {work: newWork(file, text), notice};
  }
}

/** @param {Awaited<ReturnType<typeof loadEngine>>} engine */
function start(engine) {
  const first = addressedWork();
  const application = new Application(root, engine, first.work);
  application.topBar.say(first.notice);
  addEventListener("hashchange", () => {
    application.address.forget();
    const {work, notice} = addressedWork();
    application.open(work);
    application.topBar.say(notice);
  });
}

loadEngine().then(start, (error) => {
  const needs = "Chrome or Edge 111, Firefox 121, Safari 16.4, or a later one";
  root.replaceChildren(
    html("p", {role: "alert"}, `furca could not start (${error}). It needs ${needs}.`),
  );
});
