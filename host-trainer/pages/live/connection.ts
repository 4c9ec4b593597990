import type { LiveEvent } from "../../monitor/events.js";

/** In ms: the pause before another look for the monitor, and how long it has to answer one. */
const RETRY_MS = 400;
const PATIENCE_MS = 5000;

export const GONE =
  "The connection to the rig is gone. To stop the rig, use its own button or stop switch. This page connects " +
  "again by itself once its program runs again.";

/** A request did not reach the monitor that it was meant for, or its answer was lost. */
export class Disconnected extends Error {
  constructor() {
    super(GONE);
  }
}

/** One run of `ballplate monitor`, as its page describes it. */
export interface Monitor {
  token: string;
  rigName: string;
  servesOurRig: boolean;
  /** Whether it serves the script that is running here. */
  isOurVersion: boolean;
}

interface Listener {
  onEvent(event: LiveEvent): void;
  /** The events have ended, or another monitor has been found. */
  onBreak(): void;
}

export const pause = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

function readPage(page: Document): { token: string; rigName: string; rigId?: string } {
  const { token = "", rig = "" } = page.getElementById("app")?.dataset ?? {};
  return { token, rigName: rig, rigId: page.querySelector<HTMLDataElement>("#rig-id")?.value };
}

/** The way to the monitor at this page's address. It connects again by itself, to the same monitor or to the next. */
export class Connection {
  /** The last one that was found. */
  monitor: Monitor;
  readonly #own = readPage(document);
  readonly #script = document.currentScript?.textContent;
  readonly #listener: Listener;
  #hangUp: (() => void) | undefined;

  constructor(listener: Listener) {
    this.#listener = listener;
    this.monitor = { ...this.#own, servesOurRig: true, isOurVersion: true };
    void this.#stayConnected();
  }

  /** Gives the reply's JSON. Throws the reason for a refusal, or `Disconnected`. It is sent only once. */
  async post(
    path: string,
    body: object,
    options: { stopCount?: number; signal?: AbortSignal },
  ): Promise<unknown> {
    const { stopCount, signal } = options;
    const headers = new Headers({ "X-Ballplate-Token": this.monitor.token });
    if (stopCount !== undefined) headers.set("X-Ballplate-Stop-Count", String(stopCount));
    const lost = (): never => {
      throw new Disconnected();
    };
    const response = await fetch(path, { method: "POST", headers, body: JSON.stringify(body), signal }).catch(
      lost,
    );
    const text = await response.text().catch(lost);
    if (response.status === 403) lost();
    if (!response.ok) throw new Error(text);
    return text === "" ? undefined : JSON.parse(text);
  }

  /**
   * Finds out which monitor is at this address now, and gives whether any is. The token comes from the monitor's own
   * page, which the browser lets no other site read.
   */
  async findMonitor(): Promise<boolean> {
    const html = await fetch("/", { signal: AbortSignal.timeout(PATIENCE_MS) })
      .then((response) => response.text())
      .catch(() => "");
    if (html.includes(this.monitor.token)) return true;
    const page = new DOMParser().parseFromString(html, "text/html");
    const { token, rigName, rigId } = readPage(page);
    if (!token) return false;
    this.monitor = {
      token,
      rigName,
      servesOurRig: rigId === undefined ? rigName === this.#own.rigName : rigId === this.#own.rigId,
      isOurVersion: [...page.scripts].some(({ textContent }) => textContent === this.#script),
    };
    this.#hangUp?.();
    this.#listener.onBreak();
    return true;
  }

  async #stayConnected(): Promise<never> {
    // A browser delays a WebSocket by seconds after a few have failed. So none is tried until the monitor is there.
    for (let found = true; ; found = await this.findMonitor()) {
      if (found && this.monitor.servesOurRig && this.monitor.isOurVersion) await this.#listen();
      await pause(RETRY_MS);
    }
  }

  /** Takes events until the socket closes. One that has fallen silent, as in a broken tunnel, may never say so. */
  #listen(): Promise<void> {
    const socket = new WebSocket(`ws://${location.host}/events?token=${this.monitor.token}`);
    return new Promise((resolve) => {
      const hangUp = (this.#hangUp = (): void => {
        clearTimeout(timer);
        this.#hangUp = undefined;
        socket.onmessage = socket.onclose = null;
        socket.close();
        this.#listener.onBreak();
        resolve();
      });
      let timer = setTimeout(hangUp, PATIENCE_MS);
      socket.onclose = hangUp;
      socket.onmessage = ({ data }: MessageEvent<string>) => {
        clearTimeout(timer);
        timer = setTimeout(hangUp, PATIENCE_MS);
        this.#listener.onEvent(JSON.parse(data) as LiveEvent);
      };
    });
  }
}
