import { h, render } from "preact";
import { App } from "./app.js";
import { Live } from "./live.js";

const root = document.getElementById("app") as HTMLElement;
const { rig = "" } = root.dataset;
// Within selected text, a press on a slider would start to drag that text, and the slider would not move.
addEventListener("dragstart", (drag) => {
  if (drag.target instanceof HTMLInputElement && drag.target.type === "range") drag.preventDefault();
});
render(h(App, { live: new Live(), rigName: rig }), root);
