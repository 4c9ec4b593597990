// The edit that has not been saved yet. The browser keeps it, so it outlives the tab, the page and the monitor.
import { useReducer } from "preact/hooks";

export interface Edit {
  /** The file's text when the edit was made. The file may have moved on since. */
  base: string;
  text: string;
}

/** By the file's id. Each browser tab has its own. */
const edits = new Map<string, Edit | undefined>();
const storageKey = (id: string): string => `ballplate rig file ${id}`;

function load(id: string): Edit | undefined {
  try {
    const { base, text } = JSON.parse(localStorage.getItem(storageKey(id)) ?? "{}") as Record<
      string,
      unknown
    >;
    return typeof base === "string" && typeof text === "string" ? { base, text } : undefined;
  } catch {
    return undefined;
  }
}

/** Gives whether the browser took it. */
function store(id: string, edit: Edit | undefined): boolean {
  try {
    if (edit) localStorage.setItem(storageKey(id), JSON.stringify(edit));
    else localStorage.removeItem(storageKey(id));
    return true;
  } catch {
    return false;
  }
}

// Another browser tab may have stored its own edit since. If this one cannot be kept, the browser asks before leaving.
addEventListener("beforeunload", (event) => {
  for (const [id, edit] of edits) if (edit && !store(id, edit)) event.preventDefault();
});

export function useUnsaved(id: string): [Edit | undefined, (edit: Edit | undefined) => void] {
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  if (!edits.has(id)) edits.set(id, load(id));
  function keep(edit: Edit | undefined): void {
    const change = edit?.text === edit?.base ? undefined : edit;
    edits.set(id, change);
    store(id, change);
    redraw(undefined);
  }
  return [edits.get(id), keep];
}
