import { useEffect, useReducer } from "preact/hooks";
import type { Ability, LiveEvent, LiveRow, RigView } from "../../monitor/events.js";
import { Connection, Disconnected, GONE } from "./connection.js";
import { Gesture } from "./gesture.js";
import { Refusals } from "./refusals.js";
import { Stopper } from "./stopper.js";

/** Older rows are dropped. */
export const WINDOW_SECONDS = 20;
/** With no event for this long, what the page shows is old. */
const SILENCE_MS = 1500;

const QUIET = "The rig is not answering, so these values are old.";
const STOPPING = "That was not done, because the rig had not confirmed Stop.";

/** Where each value lies in a `LiveRow`. */
export const AT = { time: 0, x: 1, pathX: 2, y: 3, pathY: 4, command: 5, tilt: 7, error: 9 } as const;

/** What the rig has said, and the way to ask things of it. */
export class Live {
  event: LiveEvent | undefined;
  rig: RigView | undefined;
  rows: LiveRow[] = [];
  /** It changes at each stop, whoever made it, and when the connection breaks. What is held down then lets go. */
  stops = 0;
  /** The token of the monitor that sent the last event. */
  session: string | undefined;
  #connected = true;
  #silent = false;
  #watchdog = 0;
  readonly #listeners = new Set<() => void>();
  readonly #refusals = new Refusals();
  readonly #gesture = new Gesture();
  readonly #connection = new Connection({
    onEvent: (event) => this.#take(event),
    onBreak: () => {
      this.#connected = false;
      this.#letGo();
      this.#reloadIfOutdated();
      this.changed();
    },
  });
  readonly #stopper: Stopper = new Stopper(this.#connection, () => {
    if (this.stopState === "confirmed" && this.refusal === STOPPING) this.#refusals.show("");
    this.#reloadIfOutdated();
    this.changed();
  });

  /** Why nothing that is shown can be trusted, if that is so. */
  get stale(): string | undefined {
    const { servesOurRig, rigName } = this.#connection.monitor;
    if (!servesOurRig)
      return `This address now serves another rig, ${rigName}. Reload the page to use that one.`;
    return !this.#connected ? GONE : this.#silent || this.event?.stale ? QUIET : undefined;
  }

  /** Why the last thing that the user asked for was not done. */
  get refusal(): string {
    return this.#refusals.text;
  }

  /** Whether what the user is doing now may start nothing, such as a press that began before a stop. */
  get ignoresGesture(): boolean {
    return this.#gesture.interrupted;
  }

  /** How far the last Stop of this page has got. */
  get stopState(): Stopper["state"] {
    return this.#stopper.state;
  }

  reason(ability: Ability): string | undefined {
    return this.stale ? "There is no word from the rig." : this.rig?.reasons[ability];
  }

  subscribe(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  changed(): void {
    for (const listener of this.#listeners) listener();
  }

  /** Gives the reply's JSON. Throws the reason for a refusal, or `Disconnected`. */
  async request(path: string, body: object = {}): Promise<unknown> {
    if (!this.#connected) throw new Disconnected();
    return this.#connection.post(path, body, { stopCount: this.event?.stopCount });
  }

  /** Like `request`, but a refusal is shown at the top of the page. Gives whether it was done. */
  async ask(path: string, body?: object): Promise<boolean> {
    if (this.#gesture.isSecondClick) return false;
    const { stops } = this;
    this.#refusals.show("");
    const refusal = this.request(path, body).then(
      () => undefined,
      (error: unknown) => (error as Error).message,
    );
    const done = refusal.then((text) => text === undefined);
    const [text, repeats] = await Promise.all([
      refusal,
      this.#refusals.repeats(JSON.stringify([path, body]), done),
    ]);
    if (text !== undefined && !repeats && stops === this.stops) this.#refusals.show(text);
    this.changed();
    return done;
  }

  /** Like `ask`, for what may start the motors. A gesture that began before a stop asks for nothing. */
  async start(path: string, body?: object): Promise<boolean> {
    if (this.ignoresGesture) return false;
    if (this.stopState !== "overdue") return this.ask(path, body);
    this.#refusals.show(STOPPING);
    this.changed();
    return false;
  }

  stop(): void {
    this.#letGo();
    this.#refusals.show("");
    void this.#stopper.stop();
  }

  #letGo(): void {
    this.stops++;
    this.#gesture.interrupt();
  }

  /** Another version of the monitor needs its own page. A reload would lose a Stop that is still on its way. */
  #reloadIfOutdated(): void {
    const { servesOurRig, isOurVersion } = this.#connection.monitor;
    if (servesOurRig && !isOurVersion && this.stopState === "confirmed") location.reload();
  }

  #take(event: LiveEvent): void {
    const { token } = this.#connection.monitor;
    // Each monitor counts time from its own start.
    if (token !== this.session) this.rows = [];
    if (!this.#connected) this.#refusals.show("");
    if (!this.#connected || event.stopCount !== this.event?.stopCount) this.#letGo();
    this.session = token;
    this.event = event;
    this.rig = event.rig ?? this.rig;
    this.#refusals.check(this.rig?.reasons ?? {});
    const from = (event.rows.at(-1)?.[AT.time] ?? -Infinity) - WINDOW_SECONDS;
    if (event.rows.length > 0)
      this.rows = [...this.rows, ...event.rows].filter((row) => (row[AT.time] ?? 0) >= from);
    this.#connected = true;
    this.#silent = false;
    clearTimeout(this.#watchdog);
    this.#watchdog = window.setTimeout(() => {
      this.#silent = true;
      this.changed();
    }, SILENCE_MS);
    this.changed();
  }
}

/** Draws the component again whenever `live` changes. */
export function useLive(live: Live): void {
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  useEffect(() => {
    redraw(undefined);
    return live.subscribe(() => redraw(undefined));
  }, [live]);
}

/** What every part of the page gets, once the rig has spoken. */
export interface Scene {
  live: Live;
  event: LiveEvent;
  rig: RigView;
}
