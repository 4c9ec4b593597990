// Results, in a browser: they stay, and are shown only while they are true.
import { expect, test } from "vitest";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { cornerWords } from "../../../host-trainer/procedures/setup/guide.js";
import { serve, until, visit, workInTempFolder } from "../../support/live.js";
import { rigWith } from "../../support/rigs.js";

test(
  "results and their reports outlast tabs, jobs and restarts, until the rig changes",
  { timeout: 240_000 },
  async (context) => {
    const folder = workInTempFolder();
    const rig = rigWith(PRESETS.servo);
    let pace = 60;
    const options = { folder, speed: () => pace };
    const first = await serve(rig, options);
    const { url } = first;
    const { page, shows, openTab } = await visit(context, url);
    const titles = () => page.locator(".outcome > strong").allInnerTexts();
    const poll = (read) => expect.poll(read, { timeout: 60_000 });
    const both = [expect.stringContaining("is calibrated"), expect.stringContaining("Learned")];
    async function report() {
      const address = new URL(await page.getAttribute(".outcome a", "href"), url);
      return (await fetch(address, { headers: { Connection: "close" } })).text();
    }

    await page.dblclick("#setup");
    for (let asked = 0, last; asked < 2; asked++) {
      await until(() => rig.hardware.cornerOfBall() !== last);
      await page.waitForSelector("#question");
      const question = await page.$("#question");
      last = rig.hardware.cornerOfBall();
      await page.getByRole("button", { name: cornerWords(last) }).click();
      await question.waitForElementState("hidden");
    }
    await shows(".outcome", "is calibrated");
    await page.dblclick("#retrain");
    await shows(".outcome", "Learned");
    pace = 20;
    expect([await titles(), await page.isHidden("#problem")]).toEqual([both, true]);
    expect(await page.innerText("#trials")).toMatch(/Stiffness [\d.]+, figure eight/);
    const learning = await report();
    expect(learning).toContain("Gains from");

    await openTab("Play");
    await first.post("/run/figure-eight");
    await page.click("#diagnose");
    await openTab("Set up");
    await first.post("/stop");
    pace = 2;
    await first.post("/retrain");
    await page.waitForSelector("progress");
    await first.post("/stop");
    await poll(titles).toEqual([both[0], "Stopped before the end.", both[1]]);
    await openTab("Play");
    await shows(".outcome", "Tracked figure eight");
    const diagnosis = await report();
    expect(diagnosis).toContain(" mm");

    // The open page gets links that the next monitor serves, and so does a new one.
    await first.close();
    await shows("#mode", "unknown");
    const second = await serve(rig, { ...options, at: url });
    await shows("#mode", "idle");
    expect(await report()).toBe(diagnosis);
    await page.reload();
    expect(await report()).toBe(diagnosis);
    await openTab("Set up");
    expect([await titles(), await report()]).toEqual([both, learning]);
    await shows("h2", "Learn ✓");

    const text = JSON.parse((await second.post("/preset", { name: "servo" }))[1]);
    await second.post("/rig-file", { text: text.replace("stepMs: 40", "stepMs: 30") });
    await shows("#learn-again", "learned with a control step of 40 ms, and now has 30 ms");
    await shows(".reason", "Learn again");
    expect([await titles(), await page.isDisabled("#next")]).toEqual([[both[0]], true]);
    expect((await page.locator(".panel h2").allInnerTexts()).join()).toBe("1. Calibrate ✓,2. Learn");
    await openTab("Play");
    await shows(".reason", "Learn again");
    expect(await titles()).toEqual([]);
    await page.getByRole("button", { name: "Go to Set up" }).click();
    await second.post("/rig-file", { text });
    await poll(titles).toEqual(both);
    expect(await page.locator("#learn-again").count()).toBe(0);

    await second.close();
    await page.goto((await serve(rig, { ...options, rigName: "/dev/other" })).url);
    await openTab("Set up");
    await shows("h2", "Learn ✓");
    expect(await titles()).toEqual([]);
  },
);
