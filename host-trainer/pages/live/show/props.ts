import type { Scene } from "../live.js";
import type { NewDrawing } from "./new-drawing.js";
import type { ShowEdit } from "./show-edit.js";
import type { ShowStage } from "./stage.js";

/** What the cards of the Show tab share. */
export interface ShowProps extends Scene {
  stage: ShowStage;
  fresh: NewDrawing;
  edit: ShowEdit;
}
