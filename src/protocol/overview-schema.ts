import * as v from 'valibot';
import { LIMITS } from '../report/limits';
import { id, list, location, text, time, whole, type Schema } from '../report/schema';
import { OVERVIEW_LIMITS, WORK_KINDS, type Overview } from './overview';

const shortText = text(OVERVIEW_LIMITS.text);

const counts = {
  passes: whole,
  draws: whole,
  dispatches: whole,
  indirectDraws: whole,
  indirectDispatches: whole,
  copies: whole,
  incomplete: v.boolean(),
  cut: v.boolean(),
};

const work = v.object({
  ...counts,
  kind: v.picklist(WORK_KINDS),
  depth: v.pipe(whole, v.maxValue(OVERVIEW_LIMITS.depth, `expected at most ${OVERVIEW_LIMITS.depth}`)),
  label: shortText,
  targets: shortText,
  times: whole,
  refused: v.boolean(),
});

const frame = v.object({
  ...counts,
  number: whole,
  outdated: v.boolean(),
  submits: whole,
  refusedSubmits: whole,
  work: list(work, OVERVIEW_LIMITS.work),
});

const amount = { count: whole, bytes: whole, unsized: whole };

const group = v.object({
  ...amount,
  label: v.nullable(text(LIMITS.label)),
  shape: shortText,
  stack: list(whole, LIMITS.stackFrames),
});

const resourceList = v.object({
  ...amount,
  type: v.picklist(['buffer', 'texture']),
  device: v.nullable(id),
  groups: list(group, OVERVIEW_LIMITS.groupsInList),
});

export const overviewSchema: Schema<Overview> = v.object({
  frames: whole,
  lastFrameTime: v.nullable(time),
  frame: v.nullable(frame),
  startedLate: v.boolean(),
  resources: v.pipe(
    list(resourceList, OVERVIEW_LIMITS.lists),
    v.check(
      (lists) => lists.reduce((sum, { groups }) => sum + groups.length, 0) <= OVERVIEW_LIMITS.groups,
      `expected at most ${OVERVIEW_LIMITS.groups} groups`,
    ),
  ),
  places: list(location, OVERVIEW_LIMITS.places),
});
