import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { Duplex } from "node:stream";
import { jsonFor, wordFor } from "../controls.js";
import { PAGE_CONTROLS } from "./controls.js";
import { InputError } from "../errors.js";
import { explainError, systemWords } from "../text/file-error.js";
import { Arrivals } from "./arrivals.js";
import { EventStreams } from "./event-streams.js";

const LOOPBACK = "127.0.0.1";
/** In bytes, unless an action says otherwise: room for a rig file, or a long path that was drawn by hand. */
const MAX_BODY = 500_000;
/** Older reports go out of reach. */
const MAX_REPORTS = 8;

const HEADERS = {
  "Cache-Control": "no-store",
  "Content-Security-Policy": "frame-ancestors 'none'",
  "Cross-Origin-Resource-Policy": "same-origin",
  "Referrer-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
  "X-Frame-Options": "DENY",
};

export interface PageRequest {
  path: string;
  readBody(limit?: number): Promise<unknown>;
  /** The count of stops that the request names, or else the count when it began to arrive. */
  stopCount: number;
}

export interface Site {
  renderPage(token: string): string;
  /** Gives the reply's JSON. An error's message is shown on the page. */
  act(request: PageRequest): Promise<unknown>;
  stopCount(): number;
}

/**
 * Node.js takes any request that offers another protocol out of HTTP, once a server handles upgrades at all. Java and
 * curl offer HTTP/2 with ordinary requests, so here only a WebSocket counts.
 */
class HttpRequest extends IncomingMessage {
  get upgrade(): boolean {
    return this.headers.upgrade?.toLowerCase() === "websocket";
  }

  set upgrade(_offered: boolean) {
    // Node.js sets it for every offer.
  }
}

function isFromOurAddress({ headers: { host = "", origin } }: IncomingMessage): boolean {
  return (
    /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host) && (origin === undefined || origin === `http://${host}`)
  );
}

async function readJson(request: IncomingMessage, limit = MAX_BODY): Promise<unknown> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of request as AsyncIterable<Buffer>)
    if ((length += chunk.length) <= limit) chunks.push(chunk);
  if (length > limit) {
    const most = limit < 1e6 ? `${limit / 1000} kB` : `${limit / 1e6} MB`;
    throw new InputError(`That is too much to send at once: the limit is ${most}. Shorten it.`);
  }
  return length === 0 ? {} : JSON.parse(Buffer.concat(chunks).toString());
}

/**
 * Serves the live page on loopback. Another site cannot use it: the Host header must name loopback, which
 * defeats DNS rebinding; a request from another origin is refused; the page cannot be framed; and events,
 * reports and actions need a token that only the page holds.
 */
export class LiveServer {
  readonly #token = randomBytes(16).toString("hex");
  readonly #server = createServer({ IncomingMessage: HttpRequest });
  readonly events = new EventStreams();
  readonly #arrivals: Arrivals;
  readonly #reports = new Map<string, string>();
  #published = 0;
  readonly #page: string;
  readonly #site: Site;

  constructor(site: Site) {
    this.#site = site;
    this.#page = site.renderPage(this.#token);
    this.#arrivals = new Arrivals(() => site.stopCount());
    this.#server
      .on("connection", (socket) => this.#arrivals.watch(socket))
      .on("request", (request, response) => void this.#answer(request, response))
      .on("upgrade", (request, connection, head) => this.#upgrade(request, connection, head));
  }

  /** Takes the first of `ports` that is free, and returns the page's address. Port 0 stands for any. */
  async listen([port, ...others]: readonly number[]): Promise<string> {
    try {
      await once(this.#server.listen(port, LOOPBACK), "listening");
    } catch (error) {
      if (others.length > 0) return this.listen(others);
      throw new InputError(
        `Cannot serve the page on port ${port} (${systemWords(error)}). Choose another with --listen.`,
      );
    }
    return `http://${LOOPBACK}:${(this.#server.address() as AddressInfo).port}/`;
  }

  /** Serves a report, and returns its address. */
  publish(html: string): string {
    const url = `/report/${++this.#published}?token=${this.#token}`;
    this.#reports.set(url, html);
    for (const old of [...this.#reports.keys()].slice(0, -MAX_REPORTS)) this.#reports.delete(old);
    return url;
  }

  close(): void {
    this.events.close();
    this.#server.close();
    this.#server.closeAllConnections();
  }

  async #answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { method, url = "", headers } = request;
    const stopCountOnArrival = this.#arrivals.stopCountOf(request);
    const report = this.#reports.get(url);
    const reply = (status: number, text: string, type = "text/plain"): void => {
      response.writeHead(status, { ...HEADERS, "Content-Type": `${type}; charset=utf-8` }).end(text);
    };
    if (!isFromOurAddress(request)) reply(403, "Open the address that `ballplate monitor` printed.");
    else if (method === "GET" && url === "/") reply(200, this.#page, "text/html");
    else if (this.#asksForEvents(request)) this.#subscribe(response);
    else if (method === "GET" && report) reply(200, report, "text/html");
    else if (method !== "POST") reply(404, "There is no such page.");
    else if (headers["x-ballplate-token"] !== this.#token) reply(403, "This page is out of date. Reload it.");
    else {
      try {
        const stopCount = Number(headers["x-ballplate-stop-count"] ?? stopCountOnArrival);
        const result = await this.#site.act({
          path: url,
          readBody: (limit) => readJson(request, limit),
          stopCount,
        });
        if (result === undefined) reply(200, "");
        else reply(200, jsonFor(PAGE_CONTROLS, result), "application/json");
      } catch (error) {
        reply(409, wordFor(PAGE_CONTROLS, explainError(error)));
      }
    }
  }

  #asksForEvents({ method, url }: IncomingMessage): boolean {
    return method === "GET" && url === `/events?token=${this.#token}`;
  }

  #upgrade(request: IncomingMessage, connection: Duplex, head: Buffer): void {
    connection.on("error", () => connection.destroy());
    if (isFromOurAddress(request) && this.#asksForEvents(request))
      this.events.addWebSocket(request, connection, head);
    else connection.end("HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n", () => connection.destroy());
  }

  #subscribe(response: ServerResponse): void {
    response.writeHead(200, { ...HEADERS, "Content-Type": "text/event-stream" }).flushHeaders();
    this.events.addResponse(response);
  }
}
