// Set-up for `npm run test:spare`: the shared instance never has room, so every job that can take a spare one does.

import { vi } from "vitest";

vi.mock("../../src/kernel/instance.ts", async (original) => ({ ...(await original()), hasRoom: () => false }));
