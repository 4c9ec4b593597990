import { drawCharts } from "./draw-charts.js";
import { readPlans } from "./read-plans.js";

drawCharts();
readPlans();
