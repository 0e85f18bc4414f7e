import { expect, test } from "vitest";
import released from "../../../crates/teeter/tests/it/release/stored/browser.json";
import { button, holds } from "../support/browser";
import { useRig } from "../support/rig";

const rig = useRig();

test("all that the released app kept in the browser opens, and is not rewritten", async () => {
  const page = await rig.open(await rig.twin());
  await page.evaluate((kept) => void Object.assign(localStorage, kept), released);
  await page.reload();

  await page.locator("html[data-theme=dark]").waitFor({ state: "attached" });
  await page.locator('[aria-label="Speed limit"][aria-valuetext="0.35 m/s"]').waitFor();
  await page.getByRole("radio", { name: "Route" }).tap();
  expect(await page.getByPlaceholder("Name").inputValue()).toBe("Draft");
  await holds(page, "Step 1: Forward, in m", "1.5");
  await holds(page, "Step 2: Back, in m", "0.5");
  await holds(page, "Step 3: Left, in °", "90");
  await holds(page, "Step 4: Right, in °", "45");
  await holds(page, "Step 5: Wait, in s", "2");
  expect((await page.context().storageState()).origins[0]?.localStorage).toEqual(
    expect.arrayContaining(Object.entries(released).map(([name, value]) => ({ name, value }))),
  );

  await button(page, "Corner").tap();
  await holds(page, "Step 1: Left, in °", "30");
});
