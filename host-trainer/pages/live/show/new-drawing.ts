// A drawing on its way from a file, a text or the user's hand to the rig.
import { useEffect, useRef, useState } from "preact/hooks";
import type { Point } from "../../../../shared/corner-map.js";
import type { Settings } from "../../../../shared/settings.js";
import { enforce } from "../../../drawing/svg/limits.js";
import type { PreviewView } from "../../../monitor/events.js";
import type { DrawingSource } from "../../../procedures/preview-drawing.js";
import { drawingName } from "../../../procedures/show-rules.js";
import type { Scene } from "../live.js";

/** A text is previewed once the typing has paused for this long. */
const TYPING_MS = 350;

export interface NewDrawing {
  /** What is typed. A file or a path takes its place. */
  text: string;
  name: string;
  /** The last one that came. It is of an earlier source while `pending`. */
  preview?: PreviewView;
  pending: boolean;
  /** Why there is no preview. */
  problem?: string;
  type: (text: string) => void;
  open: (file: File) => void;
  trace: (points: readonly Point[]) => void;
  rename: (name: string) => void;
  clear: () => void;
}

interface State extends Pick<NewDrawing, "name" | "preview" | "problem"> {
  source?: DrawingSource;
  /** The source that the preview or the problem is of. */
  answered?: DrawingSource;
  /** Whether the user has chosen the name. */
  named?: boolean;
}

const NONE: State = { name: "" };

/** The markup only goes to the monitor, which answers with points. It never becomes part of the page. */
async function svgOf(file: File): Promise<DrawingSource> {
  try {
    enforce("bytes", file.size);
  } catch (error) {
    throw new Error(`${file.name} ${(error as Error).message}`, { cause: error });
  }
  const buffer = await file.arrayBuffer().catch(() => {
    throw new Error(`${file.name} cannot be read. Choose an SVG file.`);
  });
  const bytes = new Uint8Array(buffer);
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  return { svg: new TextDecoder(encoding).decode(bytes), file: file.name };
}

/** It is planned again when the `settings` change, and for a monitor that has restarted. */
export function useNewDrawing({ live, rig }: Scene, settings: Settings | undefined): NewDrawing {
  const [state, setState] = useState(NONE);
  const { source, answered, name, preview, problem } = state;
  // One request at a time. Those that are overtaken while they wait are never sent.
  const queue = useRef(Promise.resolve());
  useEffect(() => {
    if (!source) return undefined;
    let wanted = true;
    async function ask(given: DrawingSource): Promise<void> {
      const answer = await live.request("/drawing/preview", given).then(
        (reply) => ({ preview: reply as PreviewView, problem: undefined }),
        (error: unknown) => ({ preview: undefined, problem: (error as Error).message }),
      );
      if (wanted) setState((now) => (now.source === given ? { ...now, ...answer, answered: given } : now));
    }
    const timer = setTimeout(
      () => void (queue.current = queue.current.then(() => (wanted ? ask(source) : undefined))),
      "text" in source ? TYPING_MS : 0,
    );
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [source, JSON.stringify(settings), live.session]);
  const pending = source !== answered;
  const kept = !pending && preview !== undefined && preview.id === rig.keptPreview;
  useEffect(() => {
    if (kept) setState(NONE);
  }, [kept]);

  return {
    text: source && "text" in source ? source.text : "",
    name,
    preview,
    pending,
    problem: pending ? undefined : problem,
    type: (text) =>
      setState((now) => {
        if (text === "") return NONE;
        const typed = now.source && "text" in now.source ? now : NONE;
        return { ...typed, source: { text }, name: typed.named ? typed.name : drawingName(text) };
      }),
    open: (file) =>
      void svgOf(file).then(
        (svg) => setState({ source: svg, name: drawingName(file.name.replace(/\.svg$/i, "")) }),
        (error: unknown) => setState({ ...NONE, problem: (error as Error).message }),
      ),
    trace: (points) => setState({ source: { points: points.map(([x, y]) => ({ x, y })) }, name: "my path" }),
    rename: (chosen) => setState((now) => ({ ...now, name: chosen, named: true })),
    clear: () => setState(NONE),
  };
}

/** Takes a file that is dropped anywhere. The browser would show it in place of the page, and of Stop. */
export function useDroppedFile(onFile: (file: File) => void): void {
  useEffect(() => {
    function onDrag(drag: DragEvent): void {
      if (!drag.dataTransfer?.types.includes("Files")) return;
      drag.preventDefault();
      const file = drag.dataTransfer.files.item(0);
      if (drag.type === "drop" && file) onFile(file);
    }
    const kinds = ["dragover", "drop"] as const;
    for (const kind of kinds) addEventListener(kind, onDrag);
    return () => kinds.forEach((kind) => removeEventListener(kind, onDrag));
  }, []);
}
