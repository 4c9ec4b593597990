// The rig's drawings and show, and what can be played on it.
import { useEffect, useMemo, useState } from "preact/hooks";
import { PATHS } from "../../../../shared/paths.js";
import type { ShowStep } from "../../../../shared/show.js";
import type { VersionedShow } from "../../../monitor/events.js";
import { EMPTY_SHOW, type Stage } from "../../../procedures/show-rules.js";
import type { Scene } from "../live.js";

/** It stays the same object until the rig's settings, waypoints or show change. Limits are slow to work out. */
export interface ShowStage extends Stage {
  /** The stored show's. */
  steps: readonly ShowStep[];
  /** Whether the drawings and steps have come from the rig. Until then there are none. */
  known: boolean;
}

export function useStage({ live, rig }: Scene): ShowStage | undefined {
  const { settings, waypoints, showVersion } = rig;
  const [show, setShow] = useState<VersionedShow>();
  const offline = live.stale !== undefined;
  useEffect(() => {
    if (offline || showVersion === undefined || showVersion === show?.version) return undefined;
    if (showVersion === "none") {
      setShow({ ...EMPTY_SHOW, version: showVersion });
      return undefined;
    }
    let wanted = true;
    // It fails only if the monitor has gone, and is asked again once that is back.
    live.request("/show").then(
      (reply) => wanted && setShow(reply as VersionedShow),
      () => undefined,
    );
    return () => (wanted = false);
  }, [showVersion, offline, show]);
  const contents = useMemo(() => JSON.stringify([settings, waypoints]), [rig]);
  return useMemo(() => {
    const { drawings, steps } = show ?? EMPTY_SHOW;
    return settings && { settings, waypoints, drawings, steps, known: show !== undefined };
  }, [contents, show]);
}

export const isBuiltIn = (path: string): path is (typeof PATHS)[number] =>
  PATHS.some((name) => name === path);

/** Whether the rig has a path or a drawing of that name. */
export function hasPath(path: string, { drawings, waypoints }: Stage): boolean {
  if (path === "waypoints") return waypoints !== undefined;
  return isBuiltIn(path) || drawings.some(({ name }) => name === path);
}
