import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { button, fingers, inState, shows, tab } from "../support/browser";
import { useRig } from "../support/rig";

const rig = useRig();
const CONTROLLER = fileURLToPath(new URL("../../../examples/controller.py", import.meta.url));

test("it gets up from its skid, reads its sonar, sets its pins and parks", async () => {
  const twin = await rig.twin("--robot", "explorer");
  const page = await rig.page();
  await page.goto(twin.url);
  await button(page, "Get up").tap();
  await inState(page, "Balancing");
  await twin.stands();

  await tab(page, "Watch");
  await page.getByText("Sonar", { exact: true }).tap();
  await button(page, "Measure").tap();
  const reading = (name: string) => page.getByRole("status", { name }).innerText();
  const error = async () => parseFloat(await reading("Distance")) - (twin.pose().sonar_m ?? NaN);
  await expect.poll(error).toBeCloseTo(0, 1.5);
  await button(page, "Stop measuring").tap();
  await page.getByRole("combobox", { name: "ECHO" }).selectOption("A2");
  await button(page, "Measure").tap();
  await shows(page, "No sonar answers");

  await page.getByText("Spare pins").tap();
  const pin = page.getByRole("combobox", { name: "Pin" });
  await expect.poll(() => pin.getByRole("option", { disabled: true }).count()).toBe(5);
  for (const use of ["High", "Low"]) {
    await page.getByRole("radio", { name: use }).tap();
    await expect.poll(() => reading("Reading")).toBe(use);
  }
  await page.getByRole("radio", { name: "Servo" }).tap();
  await page.getByRole("slider", { name: "Servo" }).fill("9");
  await shows(page, "45°");
  await pin.selectOption("A1");
  await expect.poll(() => reading("Reading")).toMatch(/\d\.\d\d V/);

  await tab(page, "Drive");
  await button(page, "Park").tap();
  await inState(page, "Parked");
  expect(twin.pose().pitch_rad).toBeCloseTo(0.436, 1);
});

test("a thumb drives a student's controller", async () => {
  const { firstLine } = await rig.run(
    "drive",
    "--sim",
    "--listen",
    "127.0.0.1:0",
    "--controller",
    `python3 '${CONTROLLER}'`,
  );
  const page = await rig.page();
  await page.goto(firstLine);
  await inState(page, "Balancing");
  await (await fingers(page)).stick(0, 1);
  const speed = page.locator(".gauges div", { hasText: "Speed" }).locator("dd");
  await expect.poll(async () => parseFloat(await speed.innerText())).toBeCloseTo(0.5, 1);
});
