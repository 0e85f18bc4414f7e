/** A robot on a bench, in real time, with every byte and signal of its port; and its builder. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { createInterface } from "node:readline";
import type { Page } from "playwright-core";
import { WebSocketServer } from "ws";
import type { Build } from "../../src/engine/messages";
import { TASKS } from "../../src/generated/twin";
import { Session } from "../../src/link/session";
import type { TwinPose } from "../../src/link/simulated";
import { FULL_PACE } from "../../src/link/transport";
import type { Reply } from "../../src/link/twin";
import { DEFINITIONS, shortest, type Values } from "../../src/protocol/settings";
import { sleep } from "../../src/util";
import { XTASK } from "./twin";

export type Bench = Awaited<ReturnType<typeof startBench>>;

export async function startBench(build: Build, ...flags: string[]) {
  const child = spawn(XTASK, ["stand-in", ...flags], { stdio: ["pipe", "pipe", "inherit"] });
  const awaiting: ((reply: Reply) => void)[] = [];
  createInterface(child.stdout).on("line", (line) => awaiting.shift()?.(JSON.parse(line) as Reply));
  child.stdin.on("error", () => undefined);
  const command = (message: object) => {
    child.stdin.write(`${JSON.stringify(message)}\n`);
    return new Promise<Reply>((resolve) => awaiting.push(resolve));
  };
  const started = await command(build);

  const server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
  await once(server, "listening");
  server.on("connection", (socket) =>
    socket.on(
      "message",
      (data: Buffer, isBinary) =>
        void command(isBinary ? { type: "send", bytes: [...data] } : (JSON.parse(data.toString()) as object)),
    ),
  );
  const own = new Session(
    {
      write: async (bytes) => void (await command({ type: "send", bytes: [...bytes] })),
      close: () => Promise.resolve(),
    },
    FULL_PACE,
  );

  let pose: TwinPose;
  async function run() {
    for (let reached = performance.now(); !child.killed; await sleep(3)) {
      const now = performance.now();
      const reply = await command({ type: "advance", seconds: Math.min(now - reached, 250) / 1000 });
      reached = now;
      if (reply.type !== "advanced") return;
      const bytes = Uint8Array.from(reply.bytes);
      pose = reply.pose;
      own.receive(bytes);
      if (bytes.length > 0) for (const socket of server.clients) socket.send(bytes);
    }
  }
  void run();

  return {
    tier: started.type === "started" && started.tier,
    socketUrl: `ws://127.0.0.1:${(server.address() as AddressInfo).port}`,
    pose: () => pose,
    command,
    carryOut: (key: string) => command({ type: "task", key }),
    status: () => own.request("GetStatus", {}),
    async settings() {
      const values = {} as Values;
      for (const { id, name } of DEFINITIONS)
        values[name] = shortest((await own.request("Get", { id })).value);
      return values;
    },
    end() {
      own.end(new Error("The test is over."));
      for (const socket of server.clients) socket.terminate();
      server.close();
      child.kill();
      return Promise.resolve();
    },
  };
}

const WATCHED = ["tip", "turn", "rock", "stand_up"] as const;
const LABELS: Record<string, string> = { again: "Show it again", buzzed: "It only buzzed" };

/**
 * Does as the running procedure says, and answers from what can be seen, until it ends or `steps` are
 * done. Returns how many were. A step is a prompt, or a task that the sensor watches.
 */
export async function follow(
  page: Page,
  bench: Bench,
  steps = Infinity,
  seen?: (key: string) => Promise<unknown>,
) {
  let [done, watching] = [0, ""];
  await page.locator("progress, .question").first().waitFor();
  while (done < steps) {
    const { running, key, status } = await page.evaluate(() => ({
      running: document.querySelector("progress, .question") !== null,
      key: document.querySelector<HTMLElement>(".question")?.dataset.key,
      status: document.querySelector(".prompt [role=status]")?.textContent,
    }));
    if (!running) break;
    const watched = WATCHED.find((task) => TASKS[task] === status);
    if (key !== undefined) {
      await seen?.(key);
      await answer(page, bench, key);
    } else if (watched && watched !== watching) await bench.carryOut((watching = watched));
    else {
      await sleep(80);
      continue;
    }
    done++;
  }
  return done;
}

async function answer(page: Page, bench: Bench, key: string) {
  const form = page.locator(".question");
  if (key in TASKS) await bench.carryOut(key);
  const reply = await bench.command({ type: "look", key });
  if (reply.type !== "seen") return form.getByRole("button").first().click();
  if ((await form.getByRole("textbox").count()) === 0)
    return form
      .getByRole("button", { name: new RegExp(`^${LABELS[reply.answer] ?? reply.answer}$`, "i") })
      .click();
  await form.getByRole("textbox").fill(reply.answer);
  await form.getByRole("textbox").press("Enter");
}
