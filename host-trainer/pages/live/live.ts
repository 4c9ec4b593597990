import { useEffect, useReducer } from "preact/hooks";
import type { Ability, LiveEvent, LiveRow, RigView } from "../../monitor/events.js";

/** So many s of rows are kept. */
export const WINDOW = 20;
/** With no event for so many ms, what the page shows is old. */
const SILENCE = 1500;

const GONE =
  "The connection to the rig is gone, so this page can do nothing. Use the rig's own button or stop switch, and " +
  "start `ballplate monitor` again.";
const QUIET = "The rig is not answering, so these values are old.";

/** Where each value lies in a `LiveRow`. */
export const AT = { time: 0, x: 1, pathX: 2, y: 3, pathY: 4, command: 5, tilt: 7, error: 9 } as const;

/** What the rig has said, and the way to ask things of it. */
export class Live {
  event: LiveEvent | undefined;
  rig: RigView | undefined;
  rows: LiveRow[] = [];
  /** Why the last thing that the user asked for was not done. */
  refusal = "";
  /** How often Stop has been pressed here. What is held down lets go when this changes. */
  stops = 0;
  #connected = true;
  #silent = false;
  #watchdog = 0;
  readonly #token: string;
  readonly #listeners = new Set<() => void>();

  constructor(token: string) {
    this.#token = token;
    const events = new EventSource(`/events?token=${token}`);
    events.onmessage = ({ data }: MessageEvent<string>) => this.#take(JSON.parse(data) as LiveEvent);
    events.onerror = () => {
      this.#connected = false;
      this.changed();
    };
  }

  /** Why nothing that is shown can be trusted, if that is so. */
  get stale(): string | undefined {
    return !this.#connected ? GONE : this.#silent || this.event?.stale ? QUIET : undefined;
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

  /** Gives the reply's JSON. Throws the reason for a refusal. */
  async request(path: string, body: object = {}): Promise<unknown> {
    const options = { method: "POST", headers: { "X-Ballplate-Token": this.#token } };
    const response = await fetch(path, { ...options, body: JSON.stringify(body) }).catch(() => {
      throw new Error(GONE);
    });
    const text = await response.text();
    if (!response.ok) throw new Error(text);
    return text === "" ? undefined : JSON.parse(text);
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

  stop(): void {
    this.stops++;
    void this.ask("/stop");
  }

  #take(event: LiveEvent): void {
    this.event = event;
    this.rig = event.rig ?? this.rig;
    const from = (event.rows.at(-1)?.[AT.time] ?? -Infinity) - WINDOW;
    if (event.rows.length > 0)
      this.rows = [...this.rows, ...event.rows].filter((row) => (row[AT.time] ?? 0) >= from);
    this.#connected = true;
    this.#silent = false;
    clearTimeout(this.#watchdog);
    this.#watchdog = window.setTimeout(() => {
      this.#silent = true;
      this.changed();
    }, SILENCE);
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
