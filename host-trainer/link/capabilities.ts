/** What a rig's firmware can do, beyond what the first release could. */
export interface Capabilities {
  /** Takes blobs of version 2, and so runs the full law, undoes a lens and damps a belt. */
  readonly fullLaw: boolean;
  /** Knows arms, steppers, touch panels and a camera on the host. */
  readonly parts: boolean;
  readonly learnsAlone: boolean;
  /** Knows targets, a path's size and speed, and a nudge's strength. */
  readonly steering: boolean;
  readonly remembersFeel: boolean;
  readonly faultHistory: boolean;
  /** Knows the settings in `TRACKING_KEYS`. */
  readonly trackingSettings: boolean;
  /** Takes its commands from a controller on the host. */
  readonly drive: boolean;
  /** Stores drawings, and plays shows and lists. */
  readonly show: boolean;
}

export function capabilitiesOf(version: string): Capabilities {
  const since = (release: string): boolean => version.localeCompare(release, "en", { numeric: true }) >= 0;
  const [second, third] = [since("0.5.0"), since("0.8.0")];
  return {
    fullLaw: second,
    parts: second,
    learnsAlone: second,
    steering: second,
    remembersFeel: second,
    faultHistory: third,
    trackingSettings: third,
    drive: third,
    show: since("0.9.0"),
  };
}
