import { rocksByItself } from "../procedures/rock.js";
import type { VideoNews, VideoTracker } from "../vision/video-tracker.js";
import type { Sight } from "./camera.js";
import type { RigModel } from "./model.js";
import { CENTRE } from "./optics.js";
import { fromPicture, Renderer, toPicture } from "./renderer.js";

/** Puts `tracker` between a rig's camera and its firmware. Until that is taught, the rig is told where the ball is. */
export function renderedSight(
  model: RigModel,
  tracker: VideoTracker,
  onNews: (news: VideoNews) => void,
): Sight {
  const renderer = new Renderer(model);
  const [middleX, middleY] = toPicture(CENTRE);
  return (pixel, nowMs) => {
    let shown = pixel && toPicture(pixel);
    // The simulated user rolls the ball about when asked to, and holds it on a plate with no rim to have it clicked.
    if (tracker.filming && !rocksByItself(model.settings))
      shown = [middleX + 80 * Math.cos(nowMs / 600), middleY + 80 * Math.sin(nowMs / 600)];
    else if (!tracker.taught) shown ??= [middleX, middleY];
    const news = tracker.take(renderer.draw(shown), nowMs);
    onNews(news);
    return tracker.taught ? news.ball && fromPicture(news.ball.x, news.ball.y) : pixel;
  };
}
