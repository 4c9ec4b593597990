import { useEffect, useRef, useState } from "preact/hooks";
import type { Point } from "../../../shared/corner-map.js";
import type { Outline } from "../../../shared/outline.js";
import { restsUnpowered, type ShowStep } from "../../../shared/show.js";
import type { Scale } from "../../link/telemetry.js";
import { type Drawing, useDrawing } from "./drawing.js";
import type { Live, Scene } from "./live.js";
import { hasPath, isBuiltIn, type ShowStage } from "./show/stage.js";

/** For this long after the user has moved the target, the page knows it better than the rig's status does. */
const FRESH_MS = 700;

export interface Choice extends Scale {
  /** A built-in path, a drawing's name, "show" or "list". */
  path: string;
}

/** Only a press may start the motors. A key takes a running rig off its path, and a drag only moves its target. */
type Move = "press" | "drag" | "key";

/** What the Play panel and the plate's picture share. Places are in m. */
export interface Play {
  drawing: Drawing;
  /** What the controls show. It is the rig's own course, until the user changes it. */
  choice: Choice;
  choose: (choice: Choice) => void;
  /** While the rig follows one. */
  target: Point | undefined;
  aim: (target: Point, move: Move) => void;
}

/** Sends targets one at a time. Of those that come meanwhile, only the newest counts. */
class Aimer {
  last: { target: Point; at: number; stops: number } | undefined;
  readonly #live: Live;
  #next: { x: number; y: number; press: boolean; leavePath: boolean } | undefined;
  #sending = false;

  constructor(live: Live) {
    this.#live = live;
  }

  async aim(target: Point, move: Move): Promise<void> {
    const live = this.#live;
    if (live.ignoresGesture || (move === "drag" && this.last?.stops !== live.stops)) return;
    // What was asked for before a stop does not carry over.
    const waiting = this.last?.stops === live.stops ? this.#next : undefined;
    this.last = { target, at: performance.now(), stops: live.stops };
    this.#next = {
      x: target[0],
      y: target[1],
      press: move === "press" || waiting?.press === true,
      leavePath: move === "key" || waiting?.leavePath === true,
    };
    live.changed();
    if (this.#sending) return;
    this.#sending = true;
    for (let next; (next = this.#take());) if (this.last.stops === live.stops) await live.start("/aim", next);
    this.#sending = false;
  }

  #take(): object | undefined {
    const next = this.#next;
    this.#next = undefined;
    return next;
  }
}

/** Where the rig would put a target that is asked for here. */
export function inPlay(outline: Outline, x: number, y: number): Point {
  const share = outline.playShare(x, y);
  return [share * x, share * y];
}

/** What the rig has been given to follow. A list of one path, which is how a drawing is played, counts as that path. */
export function courseOf({ event: { path, course }, rig: { list } }: Pick<Scene, "event" | "rig">): Choice {
  if (path === "list" && list?.length === 1 && "path" in list[0]) return list[0];
  return { path, size: course?.size ?? 100, speed: course?.speed ?? 100 };
}

/** The steps of the show or the list that the rig has been given, if the page knows them. */
export function stepsPlayed(
  { event, rig }: Pick<Scene, "event" | "rig">,
  stage: ShowStage,
): readonly ShowStep[] | undefined {
  return event.path === "show" ? stage.steps : event.path === "list" ? rig.list : undefined;
}

/** Whether a show has turned the motors off for a rest. Only a press may turn them on before it does. */
export function restsWithMotorsOff({ event, rig: { settings } }: Pick<Scene, "event" | "rig">): boolean {
  return event.activity === "resting" && settings !== undefined && restsUnpowered(settings);
}

export function isTracking({ event, rig }: Pick<Scene, "event" | "rig">): boolean {
  return (event.mode === "track" || event.mode === "homing") && !rig.job?.running && !event.learning;
}

export function followsPath(scene: Pick<Scene, "event" | "rig">): boolean {
  return isTracking(scene) && !scene.event.course?.target;
}

export function usePlay(scene: Scene, stage: ShowStage | undefined): Play {
  const { live, event } = scene;
  const drawing = useDrawing();
  const course = courseOf(scene);
  const [choice, choose] = useState(course);
  // The rig's button and other pages change it too.
  useEffect(() => choose(course), [course.path, course.size, course.speed]);
  const following = followsPath(scene);
  useEffect(() => {
    if (following) choose(course);
  }, [following]);
  const isOffered = (path: string): boolean =>
    isBuiltIn(path) ||
    (stage !== undefined && (path === "show" ? stage.steps.length > 0 : hasPath(path, stage)));
  const aimer = useRef(new Aimer(live)).current;
  const { last } = aimer;
  const own = last?.stops === live.stops && performance.now() - last.at < FRESH_MS ? last.target : undefined;
  const target = own ?? (isTracking(scene) ? event.course?.target : undefined);
  return {
    drawing,
    // A drawing or the show may have been removed since it was chosen.
    choice: isOffered(choice.path) ? choice : course,
    choose,
    target,
    aim: (place, move) => void aimer.aim(place, move),
  };
}
