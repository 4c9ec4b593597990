import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { InputError } from "../errors.js";
import { explainError, systemWords } from "../text/file-error.js";

const LOOPBACK = "127.0.0.1";
/** A page that falls this many bytes behind is cut off, and connects again by itself. */
const MAX_BACKLOG = 1 << 20;
/** In bytes: room for a rig file, or a long drawing. */
const MAX_BODY = 500_000;
/** So many reports stay within reach. */
const REPORTS = 8;

const HEADERS = {
  "Cache-Control": "no-store",
  "Content-Security-Policy": "frame-ancestors 'none'",
  "Cross-Origin-Resource-Policy": "same-origin",
  "Referrer-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
  "X-Frame-Options": "DENY",
};

/** Carries out the action of a URL path, with the request's JSON. An error's message is shown on the page. */
export type Act = (path: string, body: unknown) => unknown;

async function readJson(request: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of request as AsyncIterable<Buffer>)
    if ((length += chunk.length) <= MAX_BODY) chunks.push(chunk);
  if (length > MAX_BODY)
    throw new InputError(`That is too much to send at once: the limit is ${MAX_BODY / 1000} kB. Shorten it.`);
  return length === 0 ? {} : JSON.parse(Buffer.concat(chunks).toString());
}

/**
 * Serves the live page on loopback. Another site cannot use it: the Host header must name loopback, which
 * defeats DNS rebinding; a request from another origin is refused; the page cannot be framed; and events,
 * reports and actions need a token that only the page holds.
 */
export class LiveServer {
  readonly #token = randomBytes(16).toString("hex");
  readonly #server: Server = createServer((request, response) => void this.#answer(request, response));
  readonly #listeners = new Set<ServerResponse>();
  /** Called when a page starts listening. */
  onListener: (() => void) | undefined;
  readonly #reports = new Map<string, string>();
  #published = 0;
  readonly #page: string;
  readonly #act: Act;

  constructor(renderPage: (token: string) => string, act: Act) {
    this.#page = renderPage(this.#token);
    this.#act = act;
  }

  /** Returns the page's address. Port 0 takes any that is free. */
  async listen(port: number): Promise<string> {
    try {
      await once(this.#server.listen(port, LOOPBACK), "listening");
    } catch (error) {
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
    for (const old of [...this.#reports.keys()].slice(0, -REPORTS)) this.#reports.delete(old);
    return url;
  }

  broadcast(event: object): void {
    for (const listener of this.#listeners) {
      if (listener.writableLength > MAX_BACKLOG) listener.destroy();
      else listener.write(`data: ${JSON.stringify(event)}\n\n`);
    }
  }

  close(): void {
    this.#server.close();
    this.#server.closeAllConnections();
  }

  async #answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { method, url = "", headers } = request;
    const report = this.#reports.get(url);
    const reply = (status: number, text: string, type = "text/plain"): void => {
      response.writeHead(status, { ...HEADERS, "Content-Type": `${type}; charset=utf-8` }).end(text);
    };
    const { host = "", origin } = headers;
    const ours =
      /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host) && (origin === undefined || origin === `http://${host}`);
    if (!ours) reply(403, "Open the address that `ballplate monitor` printed.");
    else if (method === "GET" && url === "/") reply(200, this.#page, "text/html");
    else if (method === "GET" && url === `/events?token=${this.#token}`) this.#subscribe(response);
    else if (method === "GET" && report) reply(200, report, "text/html");
    else if (method !== "POST") reply(404, "There is no such page.");
    else if (headers["x-ballplate-token"] !== this.#token) reply(403, "This page is out of date. Reload it.");
    else {
      try {
        const result: unknown = await this.#act(url, await readJson(request));
        if (result === undefined) reply(200, "");
        else reply(200, JSON.stringify(result), "application/json");
      } catch (error) {
        reply(409, explainError(error));
      }
    }
  }

  #subscribe(response: ServerResponse): void {
    response.writeHead(200, { ...HEADERS, "Content-Type": "text/event-stream" }).flushHeaders();
    this.#listeners.add(response);
    response.on("close", () => this.#listeners.delete(response));
    this.onListener?.();
  }
}
