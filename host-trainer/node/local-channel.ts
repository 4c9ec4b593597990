// A local address that one process at a time can listen at. It is free again the moment that process dies.
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { readdirSync, renameSync, unlinkSync } from "node:fs";
import { createConnection, createServer, type Server, type Socket } from "node:net";
import { join } from "node:path";

export interface LocalChannel {
  /** Gives the way to stop listening, or nothing if another process has the channel. Throws if it cannot be made. */
  listen(onConnection: (socket: Socket) => void): Promise<(() => void) | undefined>;
  /** Gives nothing if nobody listens. */
  connect(): Promise<Socket | undefined>;
}

/** The room for a socket's name on Linux. Some versions of Node.js pad a shorter one and some do not. */
const ABSTRACT_LENGTH = 108;

const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

/** Short enough for a socket's path, however long `identity` is. */
export function channelName(identity: string): string {
  return `ballplate-${createHash("sha256").update(identity).digest("hex").slice(0, 24)}`;
}

/** Every user may connect, as anyone in the room may press the rig's stop switch. */
async function listenAt(path: string, onConnection: (socket: Socket) => void): Promise<Server> {
  const hasPermissions = !path.startsWith("\0");
  const server = createServer(onConnection).unref();
  server.listen({ path, readableAll: hasPermissions, writableAll: hasPermissions });
  await once(server, "listening");
  // A connection that cannot be accepted is the caller's trouble.
  return server.on("error", () => undefined);
}

async function connectTo(path: string): Promise<Socket> {
  const socket = createConnection(path);
  await once(socket, "connect");
  return socket.on("error", () => undefined);
}

export function removeIfAllowed(path: string): void {
  try {
    unlinkSync(path);
  } catch {
    // It is gone already, or another user's. Either way it is in nobody's way.
  }
}

/** A name that the system gives to one process: a named pipe on Windows, or an abstract socket on Linux. */
function namedChannel(address: string): LocalChannel {
  return {
    async listen(onConnection) {
      try {
        const server = await listenAt(address, onConnection);
        return () => void server.close();
      } catch (error) {
        if (codeOf(error) === "EADDRINUSE") return undefined;
        throw error;
      }
    },
    connect: () => connectTo(address).catch(() => undefined),
  };
}

/**
 * A socket's file outlasts a killed process, and two processes that each replaced it could both win. So each puts up
 * a file of its own, and then backs off if any other is alive. Of two that meet, at least the later sees the earlier.
 */
export function socketFileChannel(folder: string, name: string): LocalChannel {
  async function connect(own?: string): Promise<Socket | undefined> {
    for (const file of readdirSync(folder)) {
      const path = join(folder, file);
      if (!file.startsWith(`${name}-`) || !file.endsWith(".sock") || path === own) continue;
      try {
        return await connectTo(path);
      } catch (error) {
        if (codeOf(error) === "ECONNREFUSED") removeIfAllowed(path);
      }
    }
    return undefined;
  }

  return {
    connect: () => connect(),
    async listen(onConnection) {
      const draft = join(folder, `${name}-${randomBytes(6).toString("hex")}`);
      const own = `${draft}.sock`;
      let won = false;
      const server = await listenAt(draft, (socket) => (won ? onConnection(socket) : socket.destroy()));
      const close = (): void => {
        removeIfAllowed(own);
        server.close();
      };
      // Only now that it listens: until then, the others would take it for dead.
      renameSync(draft, own);
      const other = await connect(own);
      other?.destroy();
      won = !other;
      if (won) return close;
      close();
      return undefined;
    },
  };
}

/** The channels that this system may have for a name, best first. None depends on the user or the working folder. */
export function channelsFor(name: string): LocalChannel[] {
  if (process.platform === "win32") return [namedChannel(`\\\\.\\pipe\\${name}`)];
  const files = socketFileChannel("/tmp", name);
  if (process.platform !== "linux") return [files];
  return [namedChannel(`\0${name}`.padEnd(ABSTRACT_LENGTH, "-")), files];
}
