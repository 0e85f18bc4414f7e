import { expect, test } from "vitest";
import { PRESETS } from "../../src/generated/protocol";
import { checkPins } from "../../src/protocol/pins";
import { DEFAULTS } from "../../src/protocol/settings";

test("a pin with two jobs is refused by name, and every preset passes", () => {
  expect(() => checkPins(DEFAULTS, { a_step_pin: 5 })).toThrow(
    "`a_step_pin` and `enable_pin` would both be D5",
  );
  expect(() => checkPins({ ...DEFAULTS, b_dir_pin: 15 }, { battery_pin: 2 })).toThrow("A1");
  for (const { changes } of PRESETS) checkPins(DEFAULTS, changes);
});
