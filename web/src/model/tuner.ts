/** The robot's settings: reading them, changing them, undoing and saving. */
import { signal } from "@preact/signals";
import { FLAGS } from "../generated/protocol";
import { checkPins, namesMotorPin } from "../protocol/pins";
import {
  changesOf,
  DEFAULTS,
  differences,
  type SettingName,
  DEFINITIONS,
  listed,
  shortest,
  type Changes,
  type Definition,
  type Values,
} from "../protocol/settings";
import { BUSY, type Robot } from "./robot";

const UNDO_DEPTH = 100;
const STORING_MS = 6000;

export class Tuner {
  /** As the robot last reported them; the defaults until then. */
  readonly values = signal<Values>(DEFAULTS);
  readonly loaded = signal(false);
  /** For each change, the values that it replaced. */
  readonly undoable = signal<Changes[]>([]);
  readonly #robot: Robot;
  #loads = 0;
  /** What the EEPROM holds, once we have seen the robot with nothing unsaved. */
  #saved?: Values;
  #lent = false;
  /** Changes run one after another, so that an undo never overtakes what it undoes. */
  #work: Promise<unknown> = Promise.resolve();

  constructor(robot: Robot) {
    this.#robot = robot;
    // Every answer counts, whoever asked: that keeps two clients of one bridge in step.
    robot.heard.on(({ name, fields }) => {
      if (name !== "Value") return;
      const [row, value] = [DEFINITIONS[fields.id], shortest(fields.value)];
      if (row && this.values.peek()[row.name] !== value)
        this.values.value = { ...this.values.peek(), [row.name]: value };
    });
    robot.transport.subscribe(() => {
      this.undoable.value = [];
      this.#saved = undefined;
      this.loaded.value = false;
    });
    robot.greeted.on(() => {
      this.loaded.value = false;
      this.#refresh();
    });
    // The robot may have gone back to its saved settings by itself, or at another client's word.
    let wasUnsaved = false;
    robot.state.subscribe((state) => {
      if (!state || state.flags & FLAGS.STORING) return;
      const unsaved = (state.flags & FLAGS.UNSAVED) !== 0;
      if (wasUnsaved && !unsaved) this.#refresh();
      wasUnsaved = unsaved;
    });
  }

  /** The rows that this robot's firmware has. */
  get known(): Definition[] {
    return DEFINITIONS.slice(0, this.#robot.identity.value?.settings);
  }

  /** Makes all of the changes or none, as one step for `undo`. Returns how many differed. */
  change(changes: Changes): Promise<number> {
    return this.#inTurn(async () => {
      // To give a motor's pin is to confirm the pins.
      const before = await this.#setAll(namesMotorPin(changes) ? { pins_confirmed: 1, ...changes } : changes);
      this.#remember(before);
      return Object.keys(before).length;
    });
  }

  /** Follows a slider: the robot gets the latest value, and the whole drag is one step for `undo`. */
  drag({ name }: Definition): (value: number) => Promise<void> {
    let waiting: number | null = null;
    let remembered = false;
    return async (value) => {
      const queued = waiting !== null;
      waiting = value;
      if (queued) return;
      await this.#inTurn(async () => {
        const latest = waiting;
        waiting = null;
        const before = await this.#setAll({ [name]: latest });
        remembered ||= this.#remember(before);
      });
    };
  }

  undo(): Promise<void> {
    return this.#inTurn(async () => {
      await this.#setAll(this.undoable.peek().at(-1) ?? {});
      this.undoable.value = this.undoable.peek().slice(0, -1);
    });
  }

  /** Returns once the settings are in the EEPROM. */
  save(): Promise<void> {
    return this.#inTurn(async () => {
      await this.#robot.request("Save", {});
      await this.#stored();
      if (this.#robot.has("UNSAVED"))
        throw new Error("The settings changed while they were being saved. Save again.");
      this.#saved = this.values.peek();
    });
  }

  /** Goes back to the saved settings. Returns those that must wait until the robot does not balance. */
  revert(): Promise<SettingName[]> {
    return this.#inTurn(async () => {
      const before = this.values.peek();
      const balancing = (await this.#robot.request("GetStatus", {})).mode === "balancing";
      if (balancing && !this.#saved)
        throw new Error(
          "These changes are from before this page connected, and may include the wiring. Switch the motors off first.",
        );
      const unsaved = listed(differences(this.#saved ?? before, before));
      // Reloading one of these would stop the motors.
      const waiting = unsaved.filter(([{ live }]) => balancing && !live);
      if (waiting.length === 0) await this.#goBackToSaved();
      else await this.#setAll(changesOf(unsaved.filter(([{ live }]) => live)));
      this.#remember(differences(before, this.values.peek()));
      return waiting.map(([{ name }]) => name);
    });
  }

  /** Whether anything but `these` may be unsaved. */
  hasUnsavedBesides(these: Changes): boolean {
    const unsaved = this.#saved && Object.keys(differences(this.values.peek(), this.#saved));
    return this.#robot.has("UNSAVED") && (unsaved?.some((name) => !(name in these)) ?? true);
  }

  /**
   * Runs a procedure that may save. With `aside`, the robot is held and the user's unsaved changes are
   * taken off it meanwhile, so that they stay unsaved. One that fails leaves nothing of its own behind.
   */
  during<T>(aside: boolean, procedure: () => Promise<T>): Promise<T> {
    const result = this.#inTurn(async () => {
      const inUse = this.values.peek();
      if (aside) await this.#robot.request("Hold", {});
      if (aside && (await this.#isUnsaved())) await this.#goBackToSaved();
      const before = this.values.peek();
      const unsaved = aside ? differences(inUse, before) : {};
      try {
        return await procedure();
      } finally {
        // With the link gone this fails, and the robot ends any trial by itself.
        await this.#tidy(before, unsaved).catch(() => this.#remember(unsaved));
      }
    });
    this.#lent = true;
    return result.finally(() => (this.#lent = false));
  }

  async #tidy(before: Values, unsaved: Changes): Promise<void> {
    await this.#robot.request("Stop", {});
    await this.#stored();
    const { mode, flags } = await this.#robot.request("GetStatus", {});
    if (flags & (mode === "held" ? FLAGS.UNSAVED : FLAGS.TRIAL)) await this.#goBackToSaved();
    else await this.#load();
    const stored = differences(this.values.peek(), before);
    const without = (changes: Changes): Changes =>
      changesOf(listed(changes).filter(([{ name }]) => !(name in stored)));
    this.undoable.value = this.undoable
      .peek()
      .map(without)
      .filter((step) => listed(step).length > 0);
    await this.#setAll(without(unsaved));
  }

  async #isUnsaved(): Promise<boolean> {
    return ((await this.#robot.request("GetStatus", {})).flags & FLAGS.UNSAVED) !== 0;
  }

  /** Undoes what a closed page or an interrupted command has left on trial on a held robot. */
  dropAbandonedTrial(): Promise<void> {
    return this.#inTurn(() => Promise.resolve());
  }

  /** No work starts on top of an abandoned trial, which a save would keep. */
  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (this.#lent) return Promise.reject(new Error(BUSY));
    const result = this.#work.then(async () => {
      if (await this.#hasAbandonedTrial()) await this.#goBackToSaved();
      return work();
    });
    this.#work = result.catch(() => undefined);
    return result;
  }

  async #hasAbandonedTrial(): Promise<boolean> {
    if (!this.#robot.has("TRIAL")) return false;
    // The flag may be older than the trial's end.
    const { mode, flags } = await this.#robot.request("GetStatus", {});
    return mode === "held" && (flags & FLAGS.TRIAL) !== 0;
  }

  async #goBackToSaved(): Promise<void> {
    await this.#robot.request("Revert", {});
    await this.#stored();
    await this.#load();
  }

  #stored(): Promise<void> {
    return this.#robot.until(
      ({ flags }) => !(flags & FLAGS.STORING),
      STORING_MS,
      "The robot did not finish with its EEPROM. Try again.",
    );
  }

  #remember(before: Changes): boolean {
    const any = Object.keys(before).length > 0;
    if (any) this.undoable.value = [...this.undoable.peek(), before].slice(-UNDO_DEPTH);
    return any;
  }

  /** Returns the values that were replaced. */
  async #setAll(changes: Changes): Promise<Changes> {
    if (!this.loaded.peek())
      throw new Error("The robot's settings have not been read yet. Try again in a moment.");
    checkPins(this.values.peek(), changes);
    const differing = listed(changes).filter(([{ name }, value]) => this.values.peek()[name] !== value);
    const fixed = differing.find(([row]) => !row.live);
    if (fixed && this.#robot.state.peek()?.mode === "balancing") {
      throw new Error(
        `\`${fixed[0].name}\` cannot change while the robot balances. Switch the motors off first.`,
      );
    }
    const before: Changes = {};
    try {
      for (const [{ id, name }, value] of differing) {
        const old = this.values.peek()[name];
        await this.#robot.request("Set", { id, value });
        before[name] = old;
      }
    } catch (error) {
      await Promise.allSettled(
        listed(before).map(([{ id }, value]) => this.#robot.request("Set", { id, value })),
      );
      throw error;
    }
    return before;
  }

  /** If the link fails meanwhile, the next greeting starts this again. */
  #refresh(): void {
    this.#load().catch(() => undefined);
  }

  async #load(): Promise<void> {
    const mine = ++this.#loads;
    for (const { id } of this.known) {
      await this.#robot.request("Get", { id });
      if (mine !== this.#loads && !this.loaded.peek()) return;
    }
    const read = this.values.peek();
    if (!(await this.#isUnsaved())) this.#saved = read;
    this.loaded.value = true;
  }
}
