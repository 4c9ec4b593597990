import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";
import { findChromium } from "../../bench/chromium.js";

/**
 * Opens a blank page in headless Chromium, until the running test ends. With no browser, it skips the test
 * and says why. `errors` collects the page's exceptions and console errors.
 *
 *     test("draws", async (context) => {
 *       const { page, errors } = await openPage(context, { viewport: { width: 375, height: 700 } });
 */
export async function openPage(context, pageOptions = {}) {
  const executablePath = findChromium();
  if (!executablePath) context.skip("Chromium is not on PATH, and BALLPLATE_CHROMIUM does not name it");
  const browser = await chromium.launch({
    executablePath,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
  onTestFinished(() => browser.close());
  const page = await (await browser.newContext(pageOptions)).newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  return { page, errors };
}
