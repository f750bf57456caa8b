// A quick draw reads the names that it knows, and looks for no others. A trial's first runs are audited for those.
//
// V8 makes a draw's object of parameters only if some path that has ever run passes it on, and making it triples a draw's
// time. So between audits, `note` is not switched off but absent: V8 then compiles no call at all.

import { show } from "../../checks/arguments.js";
import type { LawHandle } from "../../distributions/base/declaration.js";

class Auditor {
  declare note?: (family: LawHandle, params: object) => void;
}

export const auditor = /* @__PURE__ */ new Auditor();

/** An audit covers this many trials, in at most so many blocks. */
const AUDITED_TRIALS = 2048;
const AUDITED_BLOCKS = 8;
/** Each audit makes V8 optimise its trials again, so a sweep over many settings of one trial audits only its first. */
const CLEAN_AUDITS = 16;
const MOST_TEXTS = 256;

/** How many simulations of each text have been audited since one had a finding. */
const audits = /* @__PURE__ */ new Map<string, number>();
/** A trial may draw from another simulation, whose findings are then its own too. */
const open: Audit[] = [];

function note(family: LawHandle, params: object): void {
  for (const name in params) if (!family.takes(name)) for (const audit of open) audit.add(family, name);
}

export class Audit {
  readonly #findings = new Set<string>();
  readonly #text: string;
  #trials = 0;
  #blocks = 0;

  constructor(trial: object) {
    this.#text = Function.prototype.toString.call(trial);
  }

  get hasBegun(): boolean {
    return this.#blocks > 0;
  }

  get isDue(): boolean {
    if (this.hasBegun) return this.#blocks < AUDITED_BLOCKS && this.#trials < AUDITED_TRIALS;
    return (audits.get(this.#text) ?? 0) < CLEAN_AUDITS;
  }

  get warnings(): string[] {
    return [...this.#findings].sort();
  }

  add({ name: family, usualNames }: LawHandle, name: string): void {
    audits.delete(this.#text);
    this.#findings.add(
      `draw.${family} ignores ${show(name)}, as its parameters are { ${usualNames.join(", ")} }. Remove that name, or draw from a distribution that has it, such as a truncated one.`,
    );
  }

  /** Runs a block of so many trials, and audits it if that is due. */
  during(trials: number, job: () => void): void {
    if (!this.isDue) return job();
    if (audits.size >= MOST_TEXTS) audits.clear();
    if (!this.hasBegun) audits.set(this.#text, (audits.get(this.#text) ?? 0) + 1);
    this.#blocks++;
    this.#trials += trials;
    open.push(this);
    Auditor.prototype.note = note;
    try {
      job();
    } finally {
      open.pop();
      if (open.length === 0) delete Auditor.prototype.note;
    }
  }
}
