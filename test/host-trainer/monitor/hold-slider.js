import { vi } from "vitest";

/** Holds a slider at a share of its length until `moved`. A busy computer may let go of it, so it tries again. */
export async function hold(page, slider, share, moved) {
  await vi.waitFor(
    async () => {
      await page.mouse.up();
      await page.hover(`${slider}:enabled`);
      const { x, y, width, height } = await page.locator(slider).boundingBox();
      await page.mouse.down();
      await page.mouse.move(x + share * width, y + height / 2, { steps: 2 });
      await vi.waitUntil(moved, { timeout: 10_000 });
    },
    { timeout: 60_000 },
  );
}
