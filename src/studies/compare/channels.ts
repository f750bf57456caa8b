// Which draws of one scenario go with which of another.
//
// Draws go together if they share a channel, and have the same number among their trial's draws from it. Each setting of a family
// that trials keep coming to has a channel, so a trial that draws more of one leaves the others paired. Settings that stand in each
// other's place in different scenarios share theirs. All of a family's other draws share one stream of uniforms.

import { LawDistribution } from "../../core/distributions/base/law.js";
import type { Source } from "../../core/distributions/base/source.js";
import { NO_PARAMETER } from "../../core/kernel/index.js";
import { streamOfUniforms } from "../simulate/draw/family-draws.js";
import type { PlainTrials } from "../simulate/plain-trials.js";
import { handleNamed, inverted } from "./inverted.js";
import { type Key, type Kind, OTHERS, Pilot, readSetting } from "./pilot.js";

/** A stream that the scenarios share, of which each trial has a stretch of its own. */
export interface Channel {
  readonly stream: number;
  /** The draws in the first window of that stretch. */
  readonly size: number;
  /** What to draw from, in place of a buffer's own distribution. It inverts, unless all that use the stream are alike. */
  readonly source?: Source;
  /** Whether other distributions of the scenario use the stream too, and so take turns. */
  readonly takesTurns?: boolean;
}

export type Channels = ReadonlyMap<Key, Channel>;

/** What no pilot drew so many times gets no channel, and neither does more than so many settings of a family, or other distributions. */
const [LEAST_DRAWS, MOST_CHANNELS] = [4, 512];
/** More settings than this get channels only if nearly every trial has each. Otherwise they follow its state, and pair better in turn. */
const FEW_SETTINGS = 8;
/** Each distribution that takes turns inverts all of the stream, so more than this are quicker with no channel. */
const MOST_TAKING_TURNS = 32;

/** For each scenario, its keys that go together with the others'. */
type Group = Key[][];

/** It is the same for distributions that are the same, or that are plain data and equal. */
const identityOf = (key: Key): Key => (typeof key === "object" && key.isPlainData ? key.fingerprint().join() : key);

function sourceOf(key: Key): Source {
  if (typeof key === "object") return key;
  const [name, values] = readSetting(key as string);
  return new LawDistribution(handleNamed(name), [...values, NO_PARAMETER], 0);
}

/** Whether a family's settings are few, or are the same ones in trial after trial. */
function isSteady(pilot: Pilot, family: Kind): boolean {
  const keys = pilot.keysOf(family);
  const isUsual = (key: Key): boolean => pilot.isInNearlyAllTrials(key) && pilot.totalOf(key) >= LEAST_DRAWS;
  return keys.length <= FEW_SETTINGS || (keys.length <= MOST_CHANNELS && keys.every(isUsual));
}

/** Groups the keys of the scenarios, at most one of each to a group: first those that are alike, and then the rest in their order. */
function match(keys: readonly (readonly Key[])[]): Group[] {
  const groups: Group[] = [];
  const byIdentity = new Map<Key, Group[]>();
  keys.forEach((own, scenario) => {
    const isFree = (group: Group): boolean => group[scenario].length === 0;
    const unmatched: Key[] = [];
    for (const key of own) {
      const group = byIdentity.get(identityOf(key))?.find(isFree);
      if (group) group[scenario].push(key);
      else unmatched.push(key);
    }
    const free = groups.filter(isFree);
    unmatched.forEach((key, i) => {
      const group = free[i] ?? keys.map(() => []);
      if (i >= free.length) groups.push(group);
      group[scenario].push(key);
      byIdentity.set(identityOf(key), [...(byIdentity.get(identityOf(key)) ?? []), group]);
    });
  });
  return groups;
}

/** The keys that two scenarios drew from in the same turn, in the trials in which they drew equally often. */
function* counterparts(first: Pilot, other: Pilot, kind: Kind): Generator<[Key, Key]> {
  for (const [trial, drawn] of first.trials.entries()) {
    const [own, others] = [drawn.get(kind) ?? [], other.trials[trial]?.get(kind) ?? []];
    if (own.length === others.length) yield* own.map((key, turn): [Key, Key] => [key, others[turn]]);
  }
}

/** Distributions that take turns stay independent only if the k-th draw of each is a quantile of the same uniforms. */
function canTakeTurns(group: Group): boolean {
  const sources = group.flat().filter((key) => typeof key === "object");
  return sources.every(({ invertible, width }) => invertible && width === sources[0].width);
}

/**
 * Joins the groups of keys that are counterparts. A key that was too rare for a group joins that of its counterpart. A group that
 * grows too large is dropped, with all that would join it.
 */
function joinCounterparts(groups: readonly Group[], pilots: readonly Pilot[], kind: Kind): Group[] {
  const groupOf = pilots.map(() => new Map<Key, Group>());
  const dropped: Group = pilots.map(() => []);
  function enter(members: Group, group: Group): void {
    members.forEach((keys, scenario) => keys.forEach((key) => groupOf[scenario].set(key, group)));
  }
  const alone = (key: Key, scenario: number): Group => pilots.map((_, i) => (i === scenario ? [key] : []));
  for (const group of groups) enter(group, group);
  for (let scenario = 1; scenario < pilots.length; scenario++) {
    for (const [key, otherKey] of counterparts(pilots[0], pilots[scenario], kind)) {
      const [own, other] = [groupOf[0].get(key), groupOf[scenario].get(otherKey)];
      if (own === other) continue;
      const more = other ?? alone(otherKey, scenario);
      const joined = (own ?? alone(key, 0)).map((keys, i) => [...keys, ...more[i]]);
      const isTooLarge = own === dropped || other === dropped || joined.some((keys) => keys.length > MOST_TAKING_TURNS);
      if (canTakeTurns(joined)) enter(joined, isTooLarge ? dropped : joined);
    }
  }
  return [...new Set(groupOf.flatMap((own) => [...own.values()]))].filter((group) => group !== dropped);
}

function groupsOf(pilots: readonly Pilot[], kind: Kind): Group[] {
  if (kind !== OTHERS && !pilots.every((pilot) => isSteady(pilot, kind))) return [];
  const isFrequent = (key: Key): boolean => pilots.some((pilot) => pilot.totalOf(key) >= LEAST_DRAWS);
  const frequent = pilots.map((pilot) => pilot.keysOf(kind).filter(isFrequent).slice(0, MOST_CHANNELS));
  return joinCounterparts(match(frequent), pilots, kind);
}

/** The channels of each scenario. */
export function channelsOf(scenarios: readonly PlainTrials[]): Channels[] {
  const pilots = scenarios.map((trials) => new Pilot(trials));
  const channels = pilots.map(() => new Map<Key, Channel>());
  const met: Source[] = [];
  const sizeOf = (group: Group): number => Math.max(...pilots.map((pilot, i) => pilot.sizeFor(group[i])));
  const kinds = [...new Set(pilots.flatMap(({ uses }) => Array.from(uses.values(), ({ kind }) => kind)))];

  function openStandard(stream: number, group: Group): void {
    const size = sizeOf(group);
    for (const own of channels) own.set(stream, { stream, size });
  }

  function open(stream: number, group: Group): void {
    const size = sizeOf(group);
    const all = group.flat();
    const differs = all.some((key) => identityOf(key) !== identityOf(all[0]));
    const inverts = differs || group.some((keys) => keys.length > 1);
    function channelOf(key: Key, takesTurns: boolean): Channel {
      return { stream, size, takesTurns, source: inverts ? inverted(sourceOf(key), met) : sourceOf(key) };
    }
    channels.forEach((own, i) => {
      for (const key of group[i]) own.set(key, channelOf(key, group[i].length > 1));
      // A scenario whose pilot hardly drew it may still come to the same distribution.
      if (group[i].length === 0 && !own.has(all[0])) own.set(all[0], channelOf(all[0], false));
    });
  }

  for (const stream of kinds.filter((kind) => typeof kind === "number")) {
    const group = pilots.map(() => [stream]);
    openStandard(stream, group);
  }
  let opened = 0;
  for (const kind of kinds.filter((each) => typeof each === "string")) {
    for (const group of groupsOf(pilots, kind)) open(-++opened, group);
    const left = pilots.map((pilot, i) => pilot.keysOf(kind).filter((key) => !channels[i].has(key)));
    if (kind !== OTHERS) openStandard(streamOfUniforms(kind), left);
  }
  return channels;
}
