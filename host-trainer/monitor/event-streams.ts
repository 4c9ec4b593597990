import type { IncomingMessage, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import { jsonFor } from "../controls.js";
import { PAGE_CONTROLS } from "./controls.js";
import { WebSocketServer } from "ws";

/** A listener that falls this many bytes behind is cut off. A page then connects again by itself. */
const MAX_BACKLOG = 1 << 20;
/** In bytes. A listener has nothing to say but that it is leaving. */
const MAX_MESSAGE = 128;

/**
 * Sends events to all who listen. The page takes them over a WebSocket. A browser allows one address only six other
 * connections, so server-sent events in six tabs would leave none for Stop. Programs may take either.
 */
export class EventStreams {
  readonly #responses = new Set<ServerResponse>();
  readonly #sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE });
  /** Called when anyone starts listening. */
  onListener: (() => void) | undefined;

  addResponse(response: ServerResponse): void {
    this.#responses.add(response);
    response.on("close", () => this.#responses.delete(response));
    this.onListener?.();
  }

  addWebSocket(request: IncomingMessage, connection: Duplex, head: Buffer): void {
    this.#sockets.handleUpgrade(request, connection, head, (socket) => {
      socket.on("error", () => socket.terminate());
      this.onListener?.();
    });
  }

  broadcast(event: object): void {
    const text = jsonFor(PAGE_CONTROLS, event);
    for (const response of this.#responses) {
      if (response.writableLength > MAX_BACKLOG) response.destroy();
      else response.write(`data: ${text}\n\n`);
    }
    for (const socket of this.#sockets.clients) {
      if (socket.bufferedAmount > MAX_BACKLOG) socket.terminate();
      else socket.send(text);
    }
  }

  close(): void {
    for (const response of this.#responses) response.destroy();
    for (const socket of this.#sockets.clients) socket.terminate();
    this.#sockets.close();
  }
}
