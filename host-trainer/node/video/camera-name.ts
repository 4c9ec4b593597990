/** A camera whose pictures ballplate reads itself. `which` is a number from 0, or a webcam's device or name. */
export interface CameraName {
  kind: "webcam" | "pi";
  which: string;
}

/** Nothing, if the text names no such camera. */
export function parseCameraName(text: string): CameraName | undefined {
  if (/^(\d+|\/dev\/(video\d+|v4l\/[^\p{Cc}]+))$/u.test(text)) return { kind: "webcam", which: text };
  const [, kind, which = "0"] =
    /^(webcam)(?::([^\p{Cc}]+))?$/u.exec(text) ?? /^(pi)(?::(\d+))?$/.exec(text) ?? [];
  return kind === "webcam" || kind === "pi" ? { kind, which } : undefined;
}

/** As `--camera` takes it. */
export const cameraText = ({ kind, which }: CameraName): string =>
  which === "0" ? kind : `${kind}:${which}`;

export function cameraWords({ kind, which }: CameraName): string {
  const words = kind === "pi" ? "the Pi camera" : "the webcam";
  return which === "0" ? words : `${words} ${which}`;
}
