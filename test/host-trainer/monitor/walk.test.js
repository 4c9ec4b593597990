// The built program, as a new user meets it.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { clickPixel, orangeBall } from "../../support/cameras.js";
import { startBallplate, succeed, tempFolder } from "../../support/cli.js";
import { until, visit } from "../../support/live.js";
import { needs } from "../../support/posix.js";

async function startMonitor(folder) {
  const monitor = startBallplate(folder, "monitor", "--port", "sim");
  const [url] = await until(() => /http\S+/.exec(monitor.printed.stdout));
  return { ...monitor, url };
}

test(
  "from an empty folder to dragging the ball about, through the form and the rendered camera",
  { timeout: 240_000 },
  async (context) => {
    const folder = tempFolder();
    const { url, child, done } = await startMonitor(folder);
    const { page, errors, shows, spot } = await visit(context, url);
    await page.click('[data-preset="servo"]');
    await page.selectOption('[name="camera.kind"]', "host");
    await page.click("#use");
    await shows("#raw", "column");
    await page.click("#next");
    await shows("#webcam-hint", "Click the ball");
    await clickPixel(page, [560, 60]);
    await shows("#webcam-miss", "Nothing round");
    await until(async () => (await clickPixel(page, await orangeBall(page)), page.isVisible("#taught")));
    await shows("#webcam-hint", "ring marks the ball");
    await page.click("#next");
    await shows(".reason", "Calibrate the rig first");
    await page.uncheck("#hurry");
    await page.click("#setup");
    await shows(".steps li", "Checking the camera");
    await page.check("#hurry");
    for (let corner = "", asked = 0; asked < 2; asked++) {
      const question = page.locator("#question", { hasNotText: `in the ${corner} corner` });
      [, corner] = /lies in the (.*) corner/.exec(await question.innerText());
      await question.getByRole("button", { name: corner }).click();
    }
    await shows(".outcome.good", "The axes are crossed");

    await page.fill("#feel", "1");
    await page.click("#retrain");
    await page.waitForSelector("progress[value]");
    await shows("#trials", "mm");
    await shows(".outcome.good", /Learned\. .* mm .*as the sensor sees it/);
    const report = await fetch(new URL(await page.getAttribute(".outcome a", "href"), url));
    expect([report.status, existsSync(join(folder, "training/gains.json"))]).toEqual([200, true]);

    await page.click("#next");
    await page.mouse.move(...(await spot(0, 0)));
    await page.mouse.down();
    await page.mouse.move(...(await spot(0.6, -0.4)), { steps: 5 });
    await page.mouse.up();
    await page.waitForFunction(() => {
      const { cx, cy } = document.getElementById("ball") ?? {};
      const there = cx && Math.hypot(cx.baseVal.value - 90, cy.baseVal.value - 60) < 3;
      return there && document.getElementById("error").textContent.includes("mm");
    });

    await page.getByRole("tab", { name: "Webcam" }).click();
    await clickPixel(page, [560, 60]);
    await shows("#webcam-miss", "Press Stop before");

    // Another command gets no rig of its own, and `stop` reaches this one.
    expect(await startBallplate(folder, "status", "--port", "sim").done).toMatchObject({ code: 4 });
    expect(await succeed(folder, "stop", "--port", "sim")).toMatchObject({ mode: "idle" });
    await shows("#mode", "idle");
    // The browser logs each click that was refused.
    expect(errors.filter((error) => !error.includes("status of 409"))).toEqual([]);

    // Even a monitor that is killed has lost nothing.
    child.kill("SIGKILL");
    await done;
    await page.goto((await startMonitor(folder)).url);
    await page.waitForSelector("#run:enabled");
    expect(await page.inputValue("#path")).toBe("rectangle");
    await page.getByRole("tab", { name: "Set up" }).click();
    expect(await page.getAttribute("#feel", "aria-valuetext")).toBe("soft");
    await page.getByRole("tab", { name: "Webcam" }).click();
    await shows("#webcam-hint", "ring marks the ball");
  },
);

test("a new simulated rig that was only looked at leaves no file", async ({ skip }) => {
  needs("signals", skip);
  const folder = tempFolder();
  const { child, done } = await startMonitor(folder);
  child.kill("SIGINT");
  expect([(await done).code, existsSync(join(folder, "ballplate-sim.json"))]).toEqual([0, false]);
});

test(
  "a round plate that was saved before a restart is calibrated at its size, from marks",
  { timeout: 120_000 },
  async (context) => {
    const folder = tempFolder();
    const { url, child, done } = await startMonitor(folder);
    const { page, errors, shows } = await visit(context, url);
    await page.click('[data-preset="three-arm"]');
    await page.fill('[name="plate.width"]', "260");
    await page.click("#use");
    await shows("#rig-file-answer", "Saved");
    await page.goto("about:blank");
    child.kill("SIGKILL");
    await done;
    await page.goto((await startMonitor(folder)).url);
    await shows("#raw", "column");
    await page.getByRole("tab", { name: "Set up" }).click();
    await shows(".hint", "draw five marks");
    await page.check("#marks");
    await page.click("#setup");
    await shows(".steps li", "Measuring the plate at five marks");
    await shows(".outcome.good", "has stored its settings");
    expect(await page.getAttribute("circle#outline", "r")).toBe("130");
    expect(errors).toEqual([]);
  },
);
