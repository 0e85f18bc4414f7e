/** `teeter drive --sim`, and a second client through which a test sees what truly happens. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import WebSocket from "ws";
import type { Notice } from "../../src/link/bridge";
import type { Action, TwinPose } from "../../src/link/simulated";
import { encode } from "../../src/protocol/messages";

const target = process.env.CARGO_TARGET_DIR ?? fileURLToPath(new URL("../../../target", import.meta.url));
export const XTASK = `${target}/release/xtask`;
export const TEETER = `${target}/release/teeter`;

export type Twin = Awaited<ReturnType<typeof startTwin>>;

/** Runs `teeter` until `end`, and returns as soon as it has printed a line. */
export async function start(...args: string[]) {
  const child = spawn(TEETER, args, { stdio: ["ignore", "pipe", "ignore"] });
  const exited = once(child, "exit");
  const [firstLine] = (await Promise.race([
    once(createInterface(child.stdout), "line"),
    exited.then(() => Promise.reject(new Error(`${TEETER} ${args.join(" ")} ended at once`))),
  ])) as [string];
  async function end() {
    child.kill();
    await exited;
  }
  return { firstLine, end };
}

export async function startTwin(...args: string[]) {
  const { firstLine: url, end } = await start("drive", "--sim", "--listen", "127.0.0.1:0", ...args);
  const socketUrl = url.replace("http", "ws").replace("/?", "/ws?");
  const socket = new WebSocket(socketUrl);
  const poses: (TwinPose & { seenAt: number })[] = [];
  const seen = { tier: "", driver: "nobody", sequence: 0 };
  socket.on("message", (data: Buffer, isBinary) => {
    if (isBinary) return;
    const notice = JSON.parse(data.toString()) as Notice;
    if (notice.type === "pose") poses.push({ ...notice, seenAt: Date.now() });
    if (notice.type === "seat") seen.driver = notice.driver;
    if (notice.type === "welcome")
      [seen.tier, seen.sequence] = [notice.twin?.tier ?? "", notice.sequences[0]];
  });
  await expect.poll(() => poses.length).toBeGreaterThan(0);
  const pose = () => poses.at(-1) as TwinPose;
  const send = (bytes: Uint8Array) => socket.send(bytes);

  /** Waits for so much of the twin's own time, however slowly a busy computer runs it. */
  async function passes(seconds: number) {
    const from = poses.length - 1;
    const until = pose().time_s + seconds;
    await expect.poll(() => pose().time_s, { timeout: 60_000 }).toBeGreaterThan(until);
    return poses.slice(from);
  }

  /** Waits until it stands by itself, at rest. */
  async function stands() {
    const atRest = ({ held, speed_m_s, pitch_rad, yaw_rad }: TwinPose) =>
      !held &&
      Math.abs(speed_m_s) < 0.04 &&
      Math.abs(pitch_rad) < 0.08 &&
      Math.abs(yaw_rad - pose().yaw_rad) < 0.01;
    const recent = () => poses.slice(poses.findLastIndex(({ time_s }) => time_s < pose().time_s - 0.4));
    await expect.poll(() => recent().every(atRest), { timeout: 40_000 }).toBe(true);
  }

  return {
    url,
    socketUrl,
    seen,
    poses,
    pose,
    send,
    passes,
    stands,
    pressStop: () => send(encode("Stop", seen.sequence, {})),
    seatIsFree: () => expect.poll(() => seen.driver).toBe("nobody"),
    act: (action: Action) => socket.send(JSON.stringify(action)),
    async end() {
      socket.terminate();
      await end();
    },
  };
}
