// Set-up for `npm run test:spare`: the shared instance has no room, so a job that can take a spare one does.

import { beforeEach, vi } from "vitest";

/** An instance takes a millisecond to make, so a test that asks a million times gets one only at first. */
const forced = vi.hoisted(() => ({ most: 300, left: 300 }));
beforeEach(() => void (forced.left = forced.most));

vi.mock("../../src/core/kernel/instance.ts", async (load) => {
  const original = await load();
  return { ...original, hasRoom: (length) => forced.left-- <= 0 && original.hasRoom(length) };
});
