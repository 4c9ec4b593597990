/** What the page is told of the camera on this computer. */
export interface CameraView {
  /** Who finds the ball for the rig. */
  finder: "page" | "tracker" | "simulator";
}
