import uPlot from "uplot";
import { runLivePage } from "./live-script.js";

runLivePage(uPlot, document.querySelector("main")?.dataset.token ?? "");
