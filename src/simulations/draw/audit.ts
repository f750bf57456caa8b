// A quick draw reads the names that it knows, and looks for no others. Those are found by audits of a trial's first runs, and
// by spot checks of calls whose parameters are new.
//
// V8 makes a draw's object of parameters only if some path that has ever run passes it on, and making it triples a draw's
// time. So at other times `note` is not switched off but absent: V8 then compiles no call at all.

import { show } from "../../checks/arguments.js";
import type { LawHandle } from "../../distributions/base/declaration.js";
import { SLOTS, hashOf } from "./hash.js";

/** A family's draws, whose `check` throws for a name that it does not take. */
interface Checker {
  readonly handle: LawHandle;
  check(params: unknown): unknown;
}

class Auditor {
  /** With `isLenient`, a strange name gets a warning, and not an error. */
  declare note?: (family: Checker, params: object | undefined, isLenient: boolean) => void;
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

/** Outside an audit it serves one spot check, and takes itself away. */
function note(family: Checker, params: object | undefined, isLenient: boolean): void {
  if (open.length === 0) delete Auditor.prototype.note;
  if (!isLenient) return void family.check(params);
  for (const name in params) if (!family.handle.takes(name)) for (const audit of open) audit.add(family.handle, name);
}

/** Each spot check makes V8 optimise the trial again, so a family gets only so many in one simulation. */
const SPOT_CHECKS = 16;
/** Parameters with more hashes than this change at every call, and being new says nothing of them. */
const MOST_SETTINGS = 32;

/** Picks the calls of one family for spot checks. A misspelt name in a rare branch shows as parameters that are new. */
export class Watch {
  readonly #seen = new Uint8Array(SLOTS);
  #settings = 0;
  #checks = 0;
  #lastA = NaN;
  #lastB = NaN;
  #lastC = NaN;

  constructor(public isOn: boolean) {}

  /** Has the call in progress checked, if no parameters with this hash have been. */
  consider(a: number, b: number, c: number): void {
    if (this.isOn === true && (a !== this.#lastA || b !== this.#lastB || c !== this.#lastC)) this.#look(a, b, c);
  }

  #look(a: number, b: number, c: number): void {
    const hash = hashOf(a, b, c);
    this.#lastA = a;
    this.#lastB = b;
    this.#lastC = c;
    if (this.#seen[hash] === 1) return;
    this.#seen[hash] = 1;
    if (open.length === 0) this.#checks++;
    this.isOn = ++this.#settings < MOST_SETTINGS && this.#checks < SPOT_CHECKS;
    Auditor.prototype.note = note;
  }
}

export const NO_WATCH = /* @__PURE__ */ new Watch(false);

export class Audit {
  readonly #findings = new Set<string>();
  readonly #watches = new Map<LawHandle, Watch>();
  readonly #text: string;
  #trials = 0;
  #blocks = 0;

  constructor(trial: object) {
    this.#text = Function.prototype.toString.call(trial);
  }

  /** A simulation that has no audit has no spot checks either. */
  watchOf(family: LawHandle): Watch {
    if (this.hasBegun && !this.#watches.has(family)) this.#watches.set(family, new Watch(true));
    return this.#watches.get(family) ?? NO_WATCH;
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
