// The former way to drive trials by a design. Use `TrialDraws.designedAt`.

import type { Scheme } from "./scheme.js";
import type { Coordinates } from "./coordinates.js";

export class DesignDraws {
  scheme!: Scheme;

  constructor(readonly coordinates: Coordinates) {}

  beginTrial(): void {
    this.scheme.beginTrial();
  }
}
