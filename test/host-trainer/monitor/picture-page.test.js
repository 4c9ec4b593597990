// The plate's picture, in a browser: what it draws, and what the mouse, the keys and a finger can start.
import { expect, test } from "vitest";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { PATHS } from "../../../shared/paths.js";
import { serve, until, visit } from "../../support/live.js";
import { learnedGains, rigWith } from "../../support/rigs.js";

const gains = await learnedGains(PRESETS.servo);
const poll = (read) => expect.poll(read, { timeout: 60_000 });

/** The paths of the page's POST requests from now on. */
function postsOf(page) {
  const paths = [];
  page.on("request", (request) => request.method() === "POST" && paths.push(new URL(request.url()).pathname));
  return paths;
}

const boxOf = (page, selector) =>
  page.locator(selector).evaluate((element) => element.getBoundingClientRect().toJSON());

test("it draws what the rig follows, and keys and double clicks do only what they should", async (context) => {
  const rig = rigWith(PRESETS.servo, gains);
  const { url, post } = await serve(rig);
  const { page, shows, spot } = await visit(context, url);
  const { course } = rig.supervisor.plate;
  const posts = postsOf(page);
  const widthOf = (selector) => page.locator(selector).evaluate((path) => Math.round(path.getBBox().width));

  // The rig already names this path, so only its start tells the page.
  const rectangle = await page.getAttribute("#route", "d");
  await page.selectOption("#path", "circle");
  await poll(() => widthOf("#route.planned")).toBe(150);
  await post("/run/rectangle");
  await shows("#course", "rectangle, size 100%, speed 100%");
  expect(await page.getAttribute("#route:not(.planned)", "d")).toBe(rectangle);
  await poll(() => page.inputValue("#path")).toBe("rectangle");
  await page.selectOption("#path", "waypoints");
  await shows(".reason", "no path of yours");
  expect(await page.getAttribute("#route", "d")).toBe(rectangle);
  await post("/run/circle", { size: 120, speed: 50 });
  await shows("#course", "circle, size 120%, speed 50%");
  await page.locator("#size").evaluate((slider) => {
    slider.value = 60;
    slider.dispatchEvent(new Event("input"));
  });
  await poll(async () => [await widthOf("#route"), await widthOf("#preview")]).toEqual([180, 90]);

  await page.focus("#speed");
  await page.keyboard.press("ArrowRight");
  await shows("#course", "speed 55%");
  expect(posts.splice(0)).toEqual(["/run/circle"]);
  await page.focus("#run");
  await page.keyboard.press("ArrowUp");
  await until(() => course.aiming);
  await page.waitForSelector("#target");
  await page.focus("#plate");
  await page.keyboard.press("Escape");
  await page.keyboard.press("ArrowUp");
  await shows("#mode", "idle");
  await page.keyboard.press("ArrowLeft");
  // Neither the margin nor a button's second click that lands on the plate starts anything.
  await page.mouse.click(...(await spot(-1.1, 0)));
  await page.evaluate(
    ([x, y]) => {
      const button = document.body.appendChild(document.createElement("button"));
      button.style = `position: fixed; left: ${x - 20}px; top: ${y - 20}px; width: 40px`;
      button.onclick = () => button.remove();
    },
    await spot(0, 0),
  );
  const input = await page.context().newCDPSession(page);
  const [[x, y], timestamp] = [await spot(0, 0), Date.now() / 1000];
  for (const clickCount of [1, 2])
    for (const type of ["mousePressed", "mouseReleased"])
      await input.send("Input.dispatchMouseEvent", { type, x, y, button: "left", clickCount, timestamp });
  await page.click("#run");
  await shows("#course", "circle");
  expect(posts.splice(0)).toEqual(["/aim", "/stop", "/run/circle"]);

  await page.getByRole("tab", { name: "Set up" }).click();
  // Both come before the page has heard of the first.
  const refused = page.waitForResponse((response) => response.status() === 409);
  await page.locator("#setup").evaluate((button) => [button.click(), button.click()]);
  await (await refused).finished();
  await page.waitForSelector(".steps li");
  expect(await page.isHidden("#problem")).toBe(true);
  await post("/stop");
  posts.length = 0;
  await page.waitForSelector("#setup:enabled");
  await page.locator("#setup").evaluate((button) => {
    for (const detail of [1, 2]) button.dispatchEvent(new MouseEvent("click", { detail, bubbles: true }));
  });
  await page.waitForSelector(".steps li");
  expect(posts).toEqual(["/setup"]);

  // A refusal goes with its reason.
  await post("/stop");
  await page.waitForSelector("#setup:enabled");
  await page.route("**/retrain", (route) => post("/setup").then(() => route.continue()));
  await page.click("#retrain");
  await shows("#problem", "being calibrated");
  await post("/stop");
  await page.waitForSelector("#problem", { state: "hidden" });
});

test("a poor rig's error stays on its chart, and its trail in the picture", async (context) => {
  const { url } = await serve(rigWith(PRESETS.servo, gains));
  let swing = 0.4;
  let time = 0;
  const before = (page) =>
    page.routeWebSocket(/events/, (socket) =>
      socket.connectToServer().onMessage((text) => {
        const row = () => [++time, swing * Math.sin(time), 0, swing * Math.cos(time), 0, 0, 0, 0, 0, swing];
        socket.send(JSON.stringify({ ...JSON.parse(text), rows: [row(), row(), row()] }));
      }),
    );
  const { page } = await visit(context, url, { before });
  const range = (id) => page.getAttribute(id, "aria-label");
  await poll(() => range("#errors")).toContain("from 0 to 500 mm");
  await poll(() => range("#positions")).toContain("from −500 to 500 mm");
  const [picture, trail] = [await boxOf(page, "#plate"), await boxOf(page, "#trail")];
  expect(trail.height).toBeGreaterThan(picture.height / 2);
  for (const side of ["left", "top"]) expect(trail[side]).toBeGreaterThan(picture[side] - 3);
  for (const side of ["right", "bottom"]) expect(trail[side]).toBeLessThan(picture[side] + 3);
  swing = 0.01;
  await poll(() => range("#errors")).toContain("from 0 to 20 mm");
});

test("on a small phone the margin scrolls, and a drawing is kept with its prompts in view", async (context) => {
  const rig = rigWith(PRESETS.stepper, await learnedGains(PRESETS.stepper));
  const { hand, physics } = rig.hardware;
  const [width, height] = [320, 568];
  let pace = 8;
  const { url } = await serve(rig, { speed: () => pace });
  const phone = { viewport: { width, height }, hasTouch: true, isMobile: true };
  const { page, errors, shows, spot, openTab } = await visit(context, url, phone);
  const posts = postsOf(page);
  const touchscreen = await page.context().newCDPSession(page);
  async function slide(from, to, steps = 6) {
    const touch = (type, ...touchPoints) =>
      touchscreen.send("Input.dispatchTouchEvent", { type, touchPoints });
    for (let k = 0; k <= steps; k++) {
      const [x, y] = from.map((start, i) => start + ((to[i] - start) * k) / steps);
      await touch(k === 0 ? "touchStart" : "touchMove", { x, y });
    }
    await touch("touchEnd");
  }
  async function swipeFrom(x, y) {
    const from = await spot(x, y);
    await page.evaluate(() => {
      window.scrolled = new Promise((resolve) => addEventListener("scrollend", resolve, { once: true }));
    });
    await slide(from, [from[0], from[1] - 60]);
    expect(await page.evaluate(() => window.scrolled.then(() => scrollY))).toBeGreaterThan(0);
    await until(() =>
      page.evaluate(() => (scrollTo(0, 0), new Promise(requestAnimationFrame).then(() => !scrollY))),
    );
  }
  async function expectInView(selector) {
    const { top, bottom, left, right } = await boxOf(page, selector);
    const header = await boxOf(page, "header");
    expect([top >= header.bottom, bottom <= height, left >= 0, right <= width], selector).toEqual(
      Array(4).fill(true),
    );
  }
  const stroke = () => page.getAttribute("#stroke", "d");

  for (const tab of ["Check", "Set up", "Webcam", "Play"]) {
    await openTab(tab);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), tab).toBe(width);
  }
  await swipeFrom(-1.1, -0.5);
  await swipeFrom(0.9, -0.9);
  expect([posts, rig.hardware.powered]).toEqual([[], false]);

  hand.take("remove");
  hand.away = true;
  await page.tap("#run");
  await shows("#errand", "sees no ball");
  await expectInView("#errand");
  hand.away = false;
  hand.take("place");
  await until(() => rig.supervisor.onPath);
  await page.waitForSelector("#errand", { state: "detached" });

  await page.tap("#draw");
  await page.waitForSelector("#keep:disabled");
  for (const selector of ["#plate", "#keep", "#undo"]) await expectInView(selector);
  await slide(await spot(0, 0), await spot(0.02, 0.02));
  await shows(".caption", "too small");
  expect(await page.isDisabled("#keep")).toBe(true);
  await slide(await spot(-0.4, -0.2), await spot(0.4, 0.2));
  await page.waitForSelector("#keep:enabled");
  const drawn = await stroke();
  await slide(await spot(0, 0), await spot(0.02, 0.02));
  await shows(".caption", "too small");
  await swipeFrom(-1.1, -0.5);
  expect(await stroke()).toBe(drawn);
  await slide(await spot(0, -0.4), await spot(0, 0.4));
  expect([(await stroke()) === drawn, await page.evaluate(() => scrollY)]).toEqual([false, 0]);
  await page.tap("#undo");
  await poll(stroke).toBe(drawn);

  await page.evaluate(() => {
    const textOf = (id) => document.getElementById(id)?.textContent.trim() ?? "";
    window.prompts = [];
    new MutationObserver(() => {
      if (textOf("errand") !== (window.prompts.at(-1)?.[0] ?? ""))
        window.prompts.push([textOf("errand"), textOf("mode")]);
    }).observe(document.body, { subtree: true, childList: true, characterData: true });
  });
  hand.away = true;
  pace = 2;
  await page.tap("#keep");
  await shows("#errand", "Take the ball off");
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  expect(rig.hardware.powered).toBe(true);
  hand.away = false;
  hand.take("remove");
  hand.away = true;
  await shows("#errand", "sees no ball");
  for (const y of [0, 1e5]) {
    await page.evaluate((y) => scrollTo(0, y), y);
    await expectInView("#errand");
  }
  await openTab("Check");
  await expectInView("#errand");
  hand.away = false;
  hand.take("place");
  pace = 8;
  await until(() => rig.supervisor.onPath && rig.supervisor.path === PATHS.indexOf("waypoints"));
  await page.waitForSelector("#errand", { state: "detached" });
  expect(await page.evaluate(() => window.prompts)).toEqual([
    ["Take the ball off the plate.", "balancing"],
    ["", expect.any(String)],
    [expect.stringContaining("Hold the ball"), "tracking"],
    ["", "tracking"],
  ]);
  expect([physics.ball.falls, errors]).toEqual([0, []]);
});
