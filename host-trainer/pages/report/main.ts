import { drawCharts } from "./draw-charts.js";

drawCharts();
