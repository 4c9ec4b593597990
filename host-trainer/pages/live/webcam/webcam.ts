import type { Live } from "../live.js";
import { BrowserCamera } from "./browser-camera.js";
import { MonitorCamera } from "./monitor-camera.js";
import type { ShownCamera } from "./viewfinder.js";

/** The two cameras that the page can show. */
export class Webcam {
  readonly browser: BrowserCamera;
  readonly monitor: MonitorCamera;

  constructor(live: Live) {
    this.browser = new BrowserCamera(live);
    this.monitor = new MonitorCamera(live);
  }

  get shown(): ShownCamera {
    const { browser, monitor } = this;
    return monitor.view && !browser.on ? monitor : browser;
  }
}
