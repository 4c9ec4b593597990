import { useEffect, useReducer } from "preact/hooks";
import type { Ability, LiveEvent, LiveRow, RigView } from "../../monitor/events.js";
import { Connection, Disconnected, GONE } from "./connection.js";
import { Gesture } from "./gesture.js";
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
  /** Why the last thing that the user asked for was not done. */
  refusal = "";
  /** It changes at each stop, whoever made it, and when the connection breaks. What is held down then lets go. */
  stops = 0;
  /** The token of the monitor that sent the last event. */
  session: string | undefined;
  #connected = true;
  #silent = false;
  #watchdog = 0;
  readonly #listeners = new Set<() => void>();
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
  readonly #stopper = new Stopper(this.#connection, () => {
    this.#reloadIfOutdated();
    this.changed();
  });

  /** Why nothing that is shown can be trusted, if that is so. */
  get stale(): string | undefined {
    const { servesOurRig, rigName } = this.#connection.monitor;
    if (!servesOurRig)
      return `\`ballplate monitor\` now serves another rig, ${rigName}, at this address. Reload the page to use that one.`;
    return !this.#connected ? GONE : this.#silent || this.event?.stale ? QUIET : undefined;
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
    const { stops } = this;
    this.refusal = "";
    try {
      await this.request(path, body);
      return true;
    } catch (error) {
      if (stops === this.stops) this.refusal = (error as Error).message;
      return false;
    } finally {
      this.changed();
    }
  }

  /** Like `ask`, for what may start the motors. A gesture that began before a stop asks for nothing. */
  async start(path: string, body?: object): Promise<boolean> {
    if (this.#gesture.interrupted) return false;
    if (this.stopState !== "overdue") return this.ask(path, body);
    this.refusal = STOPPING;
    this.changed();
    return false;
  }

  stop(): void {
    this.#letGo();
    this.refusal = "";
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
    if (!this.#connected) this.refusal = "";
    if (!this.#connected || event.stopCount !== this.event?.stopCount) this.#letGo();
    this.session = token;
    this.event = event;
    this.rig = event.rig ?? this.rig;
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
