// Writes docs/writing.svg, in which the simulated ball's true trail spells a name: `npm run animation`.
import { writeFileSync } from "node:fs";
import { play, trainedRig } from "../bench/drawing/stage.js";
import { lengthOf, type Line, simplified } from "../host-trainer/drawing/route/geometry.js";
import { textSketch } from "../host-trainer/drawing/text.js";
import { planDrawing } from "../host-trainer/procedures/plan-drawing.js";
import { oneLap } from "../host-trainer/procedures/show-rules.js";
import { PRESETS } from "../host-trainer/simulator/presets.js";
import type { Point } from "../shared/corner-map.js";
import { halfWidths } from "../shared/settings.js";
import { lapSecondsOf } from "../shared/show.js";

const NAME = "Zoe";
const PRESET = "touch";
/** In s: for the writing, and for the finished name to stay and fade. */
const SECONDS = Object.freeze({ writing: 8, staying: 1.5, fading: 0.5 });
/** A show comes up to speed in this time, in s. */
const LEAD_IN = 2;
/** How many moments of the lap the animation is timed by. */
const KEYS = 240;
/** In mm, as is the whole picture. The plate's size is the room for the ball's centre. */
const BALL_RADIUS = 5;
const RIM = 3;
const TRAIL_TOLERANCE = 0.03;

const { rig, settings } = await trainedRig(PRESETS[PRESET]);
const [halfX, halfY] = halfWidths(settings);
const { drawing } = planDrawing(textSketch(NAME, halfX / halfY), settings, NAME);
const lap = lapSecondsOf(drawing);
const moments = await play(rig, { drawings: [drawing], steps: [oneLap(NAME)] }, LEAD_IN + lap);
const trail = moments
  .slice(Math.round((1000 * LEAD_IN) / settings["loop.stepMs"]))
  .map(({ ball: [x, y] }): Point => [1000 * x, -1000 * y]);

// The trail is cut where each key falls, so that the ball and the end of its trail keep the true pace.
const cuts = Array.from({ length: KEYS + 1 }, (_, key) => Math.round((key * (trail.length - 1)) / KEYS));
const pieces = cuts.slice(1).map((cut, i) => simplified(trail.slice(cuts[i], cut + 1), TRAIL_TOLERANCE));
const line: Line = [trail[0], ...pieces.flatMap((piece) => piece.slice(1))];
const length = lengthOf(line);
let travelled = 0;
const shares = [0, ...pieces.map((piece) => (travelled += lengthOf(piece)) / length), 1];

const seconds = SECONDS.writing + SECONDS.staying + SECONDS.fading;
const listed = (values: number[]): string => values.map((value) => Number(value.toFixed(4))).join(";");
const looping = `dur="${seconds}s" repeatCount="indefinite"`;
const keyTimes = listed([...cuts.map((_, key) => (key * SECONDS.writing) / KEYS / seconds), 1]);
const path = `M${line.map((point) => point.map((mm) => Number(mm.toFixed(2))).join(" ")).join("L")}`;
const [width, height] = [halfX, halfY].map((half) => Math.round(2000 * half + 2 * BALL_RADIUS + RIM));
const [outerWidth, outerHeight] = [width + RIM, height + RIM];
const title = `A simulated ball writes "${NAME}", shown ${(lap / SECONDS.writing).toFixed(1)} times as fast`;

// The plate brings its own background, so it reads the same on a light page and a dark one.
const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${2 * outerWidth}" height="${2 * outerHeight}" viewBox="${-outerWidth / 2} ${-outerHeight / 2} ${outerWidth} ${outerHeight}" role="img">
<title>${title}</title>
<rect x="${-width / 2}" y="${-height / 2}" width="${width}" height="${height}" rx="6" fill="#f4f1ea" stroke="#7d8590" stroke-width="${RIM}"/>
<path d="${path}" fill="none" stroke="#0b62c4" stroke-width="1.8" stroke-linecap="round" stroke-linejoin="round" pathLength="1" stroke-dasharray="1 2">
<animate attributeName="stroke-dashoffset" ${looping} keyTimes="${keyTimes}" values="${listed(shares.map((share) => 1 - share))}"/>
<animate attributeName="opacity" ${looping} keyTimes="0;${1 - SECONDS.fading / seconds};1" values="1;1;0"/>
</path>
<circle r="${BALL_RADIUS}" fill="#e8590c" stroke="#8a3305" stroke-width="0.6">
<animateMotion ${looping} calcMode="linear" keyTimes="${keyTimes}" keyPoints="${listed(shares)}" path="${path}"/>
</circle>
</svg>
`;
writeFileSync(new URL("../docs/writing.svg", import.meta.url), svg);
console.log(`${title}. Wrote docs/writing.svg, of ${Math.ceil(svg.length / 1000)} KB.`);
